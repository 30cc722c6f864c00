"""What each of the user's own columns is, and which of them are factors."""
