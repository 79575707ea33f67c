"""Saving and loading. This room lies above everything that it stores."""
