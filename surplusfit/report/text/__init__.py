"""How each result reads."""
