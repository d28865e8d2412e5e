"""What an action is, and the menus derived from actions."""
