"""Exact sizing: linkages that pass through a few precision positions, solved one open chain at a time."""
