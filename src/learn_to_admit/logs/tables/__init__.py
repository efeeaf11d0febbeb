"""From a file or a DataFrame to the columns of text that matter, each known by its role."""
