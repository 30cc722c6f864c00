"""The first step: a file's bytes to text, and to rows of cells."""
