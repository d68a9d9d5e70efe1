"""Effort, reactions, and what an error in a joint does."""
