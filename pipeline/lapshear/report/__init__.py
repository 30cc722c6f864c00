"""What people read: pages, figures, and the terminal's answers. Nothing here writes a file."""
