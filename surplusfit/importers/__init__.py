"""The input files of other programs, read as models with their settings."""
