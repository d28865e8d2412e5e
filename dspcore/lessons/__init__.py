"""The numbers behind the Explain view's scenes, all worked out from one `Sound`."""
