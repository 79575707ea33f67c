"""A long run of damaged files through the readers."""

from tests import fuzzing
from tests.benchmarks.measure import report


def main():
    read, slowest, _ = fuzzing.fuzz(40_000, seed=2)
    report("Of 40,000 damaged files, read; the rest raise DataError", read)
    report("The slowest", slowest, "s", fuzzing.MOST_SECONDS)
    report(
        "The most memory, of 3,000 more", fuzzing.fuzz(3000, 3, measured=True)[2] / 1e6, "MB", fuzzing.MOST_BYTES / 1e6
    )
