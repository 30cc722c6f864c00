"""The first step: bytes to text, and to rows of cells."""
