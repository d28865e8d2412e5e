"""The window around the views: menus, toolbar, status, and what all views share."""
