"""Sound in and out: the ring buffer, its sources and its readers. No Qt."""
