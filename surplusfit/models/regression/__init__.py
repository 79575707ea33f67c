"""The equilibrium, process-error and total-mortality regressions."""
