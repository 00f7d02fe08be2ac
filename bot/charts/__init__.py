"""The chart that follows a result."""
