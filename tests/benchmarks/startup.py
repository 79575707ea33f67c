"""Whole processes of an installed copy: first runs, later runs, and the refusal of what is past a limit."""

import resource
from pathlib import Path
from tempfile import TemporaryDirectory

from tests.benchmarks.measure import compiled_kernels, report, whole_process

YARDSTICK = "import numpy, numba, scipy.linalg"
# Each command's words, and the most yardsticks for a first run and for a later one.
COMMANDS = {
    "--help": ("", None, None),
    "estimate": ("--biomass 1000 --catch 100 --natural-mortality 0.3", None, None),
    "dcac": ("widow_rockfish --natural-mortality 0.15 --depletion-change 0.6", None, None),
    "fit": ("arabian_shrimp", None, 3.2),
    "assess": ("arabian_shrimp --natural-mortality 0.4 --out report", 20, 8.5),
}
PAST_A_LIMIT = [
    "fit bluefish_simulated --replicates 1000001",
    "fit bluefish_simulated --replicates 1000000",
    "project bluefish_simulated --replicates 200000 --years 200",
    "project bluefish_simulated --years 201",
    "assess bluefish_simulated --draws 1000000",
    "fit bluefish_simulated --method bayesian --chains 65",
    "fit bluefish_simulated --method state-space --steps-per-year 5000",
    "catch-only widow_rockfish --draws 10000001",
]


def one_gigabyte():
    resource.setrlimit(resource.RLIMIT_AS, (10**9, 10**9))


def refusal(what, words):
    taken, _ = whole_process(["-m", "surplusfit", *words], "assess", status=2, preexec_fn=one_gigabyte)
    report(f"Refusing {what}", taken, "s", 2)


def main():
    yardstick = min(whole_process(["-c", YARDSTICK])[0] for _ in range(6))
    report("The yardstick", yardstick, "s")
    for name, (options, most_first, most) in COMMANDS.items():
        first, *others = (whole_process(["-m", "surplusfit", name, *options.split()], name)[0] for _ in range(4))
        report(f"{name}: first run, {first:.1f} s", first / yardstick, "yards", most_first)
        report(f"{name}: later runs, {min(others):.1f} s", min(others) / yardstick, "yards", most)
        if kernels := compiled_kernels(name):
            print(f"    compiled: {', '.join(kernels)}")

    for words in PAST_A_LIMIT:
        refusal(words, words.split())
    with TemporaryDirectory() as folder:
        path = Path(folder, "large.csv")
        contents = {
            "210 MB": b"1,2\n" * 52_500_000,
            "10 million years": b"year,catch\n" + b"".join(b"%d,1234.5678\n" % year for year in range(10**7)),
            "90 million columns": b"1," * 90_000_000,
        }
        for name, content in contents.items():
            path.write_bytes(content)
            refusal(name, ["assess", path])
