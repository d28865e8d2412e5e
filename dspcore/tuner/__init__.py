"""Exactly where a note lies: its pitch, vibrato, beats and inharmonicity, and a strum's strings."""
