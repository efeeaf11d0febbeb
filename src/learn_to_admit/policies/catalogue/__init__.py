"""The policies that we ship. A file's name, with dashes for underscores, is its policy's name."""
