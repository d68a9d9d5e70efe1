"""Calling one kernel from another by its address."""
