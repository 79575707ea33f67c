"""Defaults and limits that the settings and the computing code share. This module loads no library."""

USUAL_LEVEL = 0.95
USUAL_REPLICATES = 1000
MOST_REPLICATES = 1_000_000
MOST_YEARS_AHEAD = 200
LARGEST_SEED = 2**63
# No stock is measured beyond these, and within them the formulas' products cannot overflow.
TINY, HUGE = 1e-50, 1e50
