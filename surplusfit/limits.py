"""Defaults and limits that the settings and the computing code share. This module loads no library."""

USUAL_LEVEL = 0.95
USUAL_REPLICATES = 1000
MOST_REPLICATES = 1_000_000
MOST_YEARS_AHEAD = 200
LEAST_VALUES = 5  # of a series. From fewer, neither its error nor a retrospective pattern can be estimated
# No fit that starts above five times K is reliable. A larger initial depletion is a percentage, or a biomass.
MOST_INITIAL_DEPLETION = 5.0
LARGEST_SEED = 2**63
# No stock is measured beyond these, and within them the formulas' products cannot overflow.
TINY, HUGE = 1e-50, 1e50
SURVEY_ERRORS = (0.001, 3.0, "the standard deviation of a log, such as 0.35, and at most 3")
