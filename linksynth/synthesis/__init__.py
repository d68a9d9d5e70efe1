"""Giving an alternative its dimensions."""
