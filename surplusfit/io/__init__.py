"""From files to a History."""
