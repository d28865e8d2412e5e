"""The data formats that Tonescope writes and reads. No Qt."""
