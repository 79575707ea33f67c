"""Simulated stocks that are more like real ones than any production model, to test methods on."""
