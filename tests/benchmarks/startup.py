"""Whole processes of an installed copy: first runs, later runs, and the refusal of oversized files."""

import resource
from pathlib import Path
from tempfile import TemporaryDirectory

from tests.benchmarks.measure import compiled_kernels, report, whole_process

DEPENDENCIES = "import numpy, scipy, pandas, statsmodels.api, lmfit, numba, matplotlib.figure, jinja2, typer, rich"
COMMANDS = {
    "--help": [],
    "estimate": ["--biomass", 1000, "--catch", 100, "--natural-mortality", 0.3],
    "fit": ["arabian_shrimp"],
    "assess": ["arabian_shrimp", "--natural-mortality", 0.4, "--out", "report"],
}


def main():
    imports = min(whole_process(["-c", DEPENDENCIES])[0] for _ in range(4))
    report("Importing the dependencies", imports, "s")
    for name, options in COMMANDS.items():
        first, *others = (whole_process(["-m", "surplusfit", name, *options], name)[0] for _ in range(4))
        report(f"{name}: first run", first, "s")
        report(f"{name}: later runs", min(others), "s")
        if kernels := compiled_kernels(name):
            report(f"{name}: compilation", first - min(others), "s", 30)
            print(f"    compiled: {', '.join(kernels)}")
    report("A later assess --out, over importing the dependencies", min(others) / imports, "x", 3)

    def one_gigabyte():
        resource.setrlimit(resource.RLIMIT_AS, (10**9, 10**9))

    with TemporaryDirectory() as folder:
        path = Path(folder, "large.csv")
        contents = {
            "210 MB": b"1,2\n" * 52_500_000,
            "10 million years": b"year,catch\n" + b"".join(b"%d,1234.5678\n" % year for year in range(10**7)),
            "90 million columns": b"1," * 90_000_000,
        }
        for name, content in contents.items():
            path.write_bytes(content)
            taken, _ = whole_process(["-m", "surplusfit", "assess", path], status=2, preexec_fn=one_gigabyte)
            report(f"Refusing {name} under a 1 GB cap", taken, "s", 5)
