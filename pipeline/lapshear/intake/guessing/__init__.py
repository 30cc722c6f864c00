"""Where the specimens stand in a typed table, guessed and proposed as entries of `read`."""
