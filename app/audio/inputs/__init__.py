"""Microphones: listing, opening and watching them."""
