"""Controls and dialogs that any view may use."""
