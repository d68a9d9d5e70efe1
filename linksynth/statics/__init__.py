"""The effort at the input, the forces in the joints, and what an error in a joint does."""
