"""The batch command on the 394 European stocks, and how it scales."""

from pathlib import Path
from tempfile import TemporaryDirectory

import pandas as pd

from tests import reference
from tests.benchmarks.measure import report, whole_process
from tests.benchmarks.speed import unit_seconds


def main():
    source = reference.real_file("cmsy_Stocks_Catch_EU_1.csv")
    with TemporaryDirectory() as folder:

        def run(data, name, jobs):
            return whole_process(["-m", "surplusfit", "batch", data, "--out", Path(folder, name), "--jobs", jobs])

        table = pd.read_csv(source).iloc[:, :4]
        some = table[table.Stock.isin(table.Stock.unique()[::10])]
        some.to_csv(Path(folder, "40.csv"), index=False)
        pd.concat(some.assign(Stock=some.Stock + f" {copy}") for copy in range(10)).to_csv(
            Path(folder, "400.csv"), index=False
        )
        run(Path(folder, "40.csv"), "compiling", 2)

        (two, memory), (one, _) = run(source, "two", 2), run(source, "one", 1)
        report("Rows in the summary", len(pd.read_csv(Path(folder, "two", "summary.csv"))), least=394)
        report("All stocks on two workers", two, "s")
        report("The same", two / unit_seconds(), "units", 30_000)
        report("Two workers against one", one / two, "x", least=1.6)
        report("The largest process", memory, "MB", 1000)
        report("Running it again, with nothing to redo", run(source, "two", 2)[0], "s")
        (few, small), (many, large) = (run(Path(folder, f"{count}.csv"), str(count), 2) for count in (40, 400))
        report("Ten times the stocks: time", many / few, "x", 11)
        report("Ten times the stocks: memory of the largest process", large / small, "x", 1.1)
