"""Harvest rules, projections and catch options."""
