"""From blocks to a file: one module for each format."""
