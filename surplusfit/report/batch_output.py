"""A batch as a folder, written stock by stock so that a killed run can go on where it stopped."""

from __future__ import annotations

import hashlib
from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import Executor
from contextlib import closing
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from .._formatting import listed, printable
from .._results import JsonData, Row, plain
from ..assessment.result import Assessment
from ..batch.result import Batch, Outcome, is_bug, revived
from ..batch.run import assess_stock, run_stocks
from ..batch.tasks import Task
from ..data.history import hash_of
from ..errors import MachineError
from .folder import Folder
from .formats import csv_files, document, file_name, json_text
from .output import KIND, report_files, summary_files
from .text.batch import batch_sections, folded_warnings, stock_cells
from .text.section import Section

MAIN_FILES = ("summary.csv", "comparison.csv", "overview.html", "batch.json")


def _stock_files(reports: bool, command: str | None, assessment: Assessment) -> dict[str, bytes]:
    if reports:
        return report_files(assessment, command)
    return summary_files(assessment, command)


def _stopped(faulty: Sequence[Outcome]) -> BaseException:
    """A bug of ours is raised as it came, with the worker's traceback."""
    for outcome in faulty:
        if outcome.fault and is_bug(outcome.fault):
            outcome.fault.add_note(f"This came from the stock {printable(outcome.row['stock'])}.")
            return outcome.fault
    names = [outcome.row["stock"] for outcome in faulty]
    return MachineError(f"{listed(names, 5)} could not be run. {faulty[0].row['reason']}")


class BatchFolder:
    """The stocks' own folders, each with a note of the data and settings that it was made from."""

    def __init__(self, path: Path, reports: bool, command: str | None) -> None:
        self.main, self._reports, self._command = Folder(path, "batch"), reports, command
        self.main.check(MAIN_FILES)
        Folder(path / "stocks", KIND).check()

    def _folder(self, stock: str) -> Folder:
        return Folder(self.main.path / "stocks" / file_name(stock), KIND)

    def finished(self, task: Task) -> Outcome | None:
        about = self._folder(task.name).finished()
        if not isinstance(about, dict) or about.get("fingerprint") != task.fingerprint:
            return None
        if self._reports and not about["report"]:
            return None
        return Outcome(revived(about["row"]), about["comparison"])

    def run(
        self, tasks: Sequence[Task], executor: Executor | None, jobs: int | None, progress: Callable[[str], None]
    ) -> list[Outcome]:
        # Workers send bytes and this process writes them, so a cluster needs no shared disk.
        work = partial(assess_stock, payload=partial(_stock_files, self._reports, self._command))
        outcomes, faulty = [], []
        with closing(run_stocks(work, tasks, executor, jobs)) as finished:
            for task, outcome in finished:
                if outcome.fault:
                    faulty.append(outcome)
                elif outcome.payload:
                    about = {"fingerprint": task.fingerprint, "report": self._reports, "row": outcome.row}
                    self._folder(task.name).write(outcome.payload, plain({**about, "comparison": outcome.comparison}))
                outcomes.append(replace(outcome, payload=None))
                progress(task.name)
        if faulty:
            raise _stopped(faulty)
        return outcomes

    def write_summary(self, batch: Batch, tasks: Sequence[Task], settings: Mapping[str, Any]) -> JsonData:
        data_hash = hashlib.sha256(
            repr(sorted((task.name, hash_of(task.history)) for task in tasks)).encode()
        ).hexdigest()
        content = document(batch.to_dict(), settings=settings, data_hash=data_hash)
        tables = csv_files({"comparison": batch.tables["comparison"], "summary": batch.rows})
        self.main.write({**self._page(batch, data_hash), "batch.json": json_text(content).encode(), **tables})
        for row in batch.rows:
            # Results from before a stock began to fail would pass for current ones.
            if row["outcome"] == "failed" and (folder := self._folder(row["stock"])).finished():
                folder.write({})
        return content

    def _page(self, batch: Batch, data_hash: str) -> dict[str, bytes]:
        from .. import plots
        from .page import Figures, Part, page_files

        summary, comparison = batch_sections(batch)
        has_status = any(row["overfished"] is not None for row in batch.rows)
        status = {"kobe_of_stocks": partial(plots.kobe_of_stocks, batch)} if has_status else {}
        ratios = {"comparison": partial(plots.comparison, batch)} if comparison.rows else {}
        return page_files(
            ["overview.html"],
            [
                Part("Status", [Figures(status, columns=1)]),
                Part("The data-poor estimators", [Figures(ratios), comparison]),
            ],
            commands=[self._command] if self._command else [],
            data_hash=data_hash,
            title=f"{len(batch.rows)} stocks",
            summary=summary,
            stock_tables=self._stock_tables(batch),
        )

    def _stock_tables(self, batch: Batch) -> list[tuple[str, Section, list[Row]]]:
        def link(stock: str) -> str:
            path = self._folder(stock).path
            names = [name for name in ("report.html", "summary.html", "results.json") if (path / name).is_file()]
            return f"stocks/{path.name}/{names[0]}" if names else ""

        tables = []
        for heading, reliable in (("Stocks with a reliable fit", True), ("Stocks without one", False)):
            if rows := [row for row in batch.rows if row["reliable"] == reliable]:
                stocks: list[Row] = [{"link": link(row["stock"]), "warnings": folded_warnings(row)} for row in rows]
                tables.append((heading, Section(rows=[stock_cells(row) for row in rows]), stocks))
        return tables
