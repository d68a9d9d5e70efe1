"""Flat plates in layers, on pins, so that nothing collides through the whole motion. Start at `stack`."""
