"""Turns what the user does into a `Change`."""
