"""From a table of any shape to the `Looks` that a dispatcher had, and to any `Jobs` it shows."""
