"""Checks for those who work on triadbot. They are not installed with it."""
