"""The models, and the Fit that they all return."""
