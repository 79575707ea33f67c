"""The third stage of reading: from a table to the series of a History."""
