"""Reading sound files of any format."""
