"""Simulation-based calibration of the Bayesian sampler, on many more stocks than its test has."""

from tests import calibration
from tests.benchmarks.measure import report


def main():
    for name, p_value in calibration.p_values(2000, seed=1).items():
        report(f"p-value that the ranks of {name} are uniform", p_value, least=0.005)
    for kind, with_index in calibration.KINDS:
        least = min(calibration.p_values(600, 1, kind, with_index).values())
        report(f"With {kind}, {'and an' if with_index else 'but no'} index: the least p-value", least, least=0.001)
