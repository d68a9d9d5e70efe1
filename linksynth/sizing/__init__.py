"""Import paths of release 0.1.0 that still work. The code is in `linksynth.synthesis`."""
