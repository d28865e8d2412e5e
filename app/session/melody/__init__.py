"""The Melody mode: the notes of a tune, and how in tune they were."""
