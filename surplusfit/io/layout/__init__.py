"""The second stage of reading: from a grid to a table, with a role for each column."""
