"""Closed-loop tests of advice, on simulated stocks whose true state is known."""
