"""The state of the running program and its settings, under the widgets of app.ui. No Qt."""
