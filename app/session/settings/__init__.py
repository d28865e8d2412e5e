"""What the user chose, and the file that remembers it."""
