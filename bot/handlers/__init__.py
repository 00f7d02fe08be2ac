"""What each command, text and button does. `routes` is the table of contents."""
