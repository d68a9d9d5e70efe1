"""What to try next, when to stop, what was found, and its ranking."""
