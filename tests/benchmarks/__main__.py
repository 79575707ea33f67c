"""Run the benchmarks: all of them, or those named, as in ``make bench ONLY="speed coverage"``."""

import importlib
import os
import platform
import sys

NAMES = (
    "speed",
    "startup",
    "page",
    "batch",
    "coverage",
    "calibration",
    "assessed",
    "evidence",
    "closed_loop",
    "track_record",
    "real_stocks",
    "verdicts",
    "seeds",
    "fuzz",
)
NEED_REFERENCE = (
    "speed",
    "batch",
    "assessed",
    "evidence",
    "closed_loop",
    "track_record",
    "real_stocks",
    "verdicts",
    "seeds",
)

if __name__ == "__main__":
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # as the command does
    print(f"{platform.machine()}, {os.cpu_count()} cores, Python {platform.python_version()}")
    for name in sys.argv[1:] or NAMES:
        print(f"\n== {name}")
        if name in NEED_REFERENCE and not os.environ.get("SURPLUSFIT_REFERENCE_DIR"):
            print("Skipped: SURPLUSFIT_REFERENCE_DIR is not set.")
        else:
            importlib.import_module(f"tests.benchmarks.{name}").main()
