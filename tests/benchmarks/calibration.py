"""Simulation-based calibration of the Bayesian sampler, on many more stocks than its test has."""

from tests import calibration
from tests.benchmarks.measure import report


def main():
    for name, p_value in calibration.p_values(2000, seed=1).items():
        report(f"p-value that the ranks of {name} are uniform", p_value, least=0.005)
