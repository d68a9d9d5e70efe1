"""Readers of the linkages that other programs save."""
