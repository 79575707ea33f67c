"""The page as HTML: what each part shows of a stock, in the reader's language."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from contextlib import suppress
from functools import cache, partial
from pathlib import Path
from typing import Any, NamedTuple

from flask import url_for
from jinja2 import Environment

from ..assessment.declaration import Form
from ..assessment.settings import FLAT
from ..data.history import IGNORED
from ..errors import AmbiguousError, words_of
from ..evaluation.settings import OF_EVALUATION
from ..io.datasets import DATASETS
from ..io.formats.grid import MAX_BYTES
from ..io.layout.stated import INDICES, USES
from ..jobs.flat import Flat
from ..jobs.syntax import entries_of
from ..messages import Message, key_of
from ..messages.languages import ENGLISH, LANGUAGES
from ..messages.message import declared_text, message, retold
from ..messages.rendering import named
from ..messages.spelling import Spelling, spelt_as
from ..report.page import environment_of, fixed_words
from ..report.sheet_parts import in_language
from .fields import FOLDED, KNOWLEDGE, READING, fields_of
from .stocks import Run, Stock
from .workers import BusyError, Job, State

EXAMPLES = {name: dataset for name, dataset in DATASETS.items() if dataset.kind == "history"}
_SHOWN_BY_THE_LISTS = ("input_tables.column_use", "input_tables.column_use_and_unit", "input_tables.column_not_used")
_MOST_OWNERS = 12  # columns, for each of which a list offers its errors or its effort


@cache
def _templates() -> Environment:
    return environment_of("surplusfit.web")


@cache
def asset(name: str) -> str:
    return _templates().get_template(name).render()


def too_large_words() -> Message:
    return message("page.too_large", megabytes=MAX_BYTES // 10**6)


class Progress(NamedTuple):
    """What the page's script asks for while it waits. A new ``stage`` means that there is more to show."""

    stage: str
    status: str
    done: int
    total: int


def _job_at_work(stock: Stock, language: str) -> Job | None:
    """Give the job whose progress is shown. A report is started here, when a page first needs it."""
    run, report = stock.shown_run, None
    if run:
        with suppress(BusyError):
            report = stock.report_of(run, language)
    return next((job for job in (*stock.long_jobs(), report) if job and job.is_active), None)


def progress_of(stock: Stock, language: str) -> Progress:
    job = _job_at_work(stock, language)
    stage = "".join("0" if other.is_active else "1" for other in stock.jobs())
    if job is None:
        return Progress(stage, "", 0, 0)
    return Progress(stage, retold(job.status, language), job.steps_done, job.steps_in_all)


def _uses_offered(columns: Mapping[str, str], key: str, language: str) -> dict[str, str]:
    """Give the label of each use that one column may be given."""

    def having(words: Sequence[str]) -> list[str]:
        return [other for other, use in columns.items() if use.partition(":")[0] in words and other != key]

    indices, catches = having(INDICES)[:_MOST_OWNERS], having(["catch"])[:_MOST_OWNERS]
    uses = [IGNORED, *(use for use in USES if use != "raised-effort" and not (indices and use in ("se", "timing")))]
    uses += [f"{word}:{index}" for word in ("se", "timing") for index in indices]
    uses += [f"effort:{catch}" for catch in catches] if len(catches) > 1 else []
    labels = {}
    for use in (*uses, columns[key]):
        word, _, detail = use.partition(":")
        labels[use] = named("choices", word, language) + (f" ({detail})" if detail else "")
    return labels


def _changes(run: Run, language: str) -> list[str]:
    """Say how the settings of a run differ from those of the run before it."""
    before = run.before.settings if run.before else run.settings
    names = [name for name in FLAT if name != "sensitivity" and before.get(name) != run.settings.get(name)]

    def shown(settings: Flat, name: str) -> str | float:
        value = settings.get(name)
        if value is None or isinstance(value, bool):
            return message({None: "page.not_given", True: "page.switched_on", False: "page.switched_off"}[value])
        if isinstance(value, float):
            return message("page.as_typed", value=value)
        text = Path(value).name if FLAT[name].form is Form.PATH else "; ".join(entries_of(FLAT[name].form, value))
        return named("choices", text, language)

    def change(name: str) -> Message:
        label = named("settings", name, language)
        if name == "columns":
            return message("page.other_uses")
        return message("page.change", setting=label, before=shown(before, name), after=shown(run.settings, name))

    return [retold(change(name), language) for name in names]


def _problem(job: Job | None) -> str:
    if job and job.state is State.CANCELLED:
        return message("page.cancelled")
    return words_of(job.error) if job and job.error else ""


def _of_stock(stock: Stock, language: str) -> dict[str, Any]:
    progress, reading, run = progress_of(stock, language), stock.reading.result, stock.shown_run
    error = reading.error if reading else None
    question = error if isinstance(error, AmbiguousError) and error.answers else None
    fields = partial(fields_of, texts=stock.texts, errors=stock.errors)
    columns = reading.columns if reading else {}
    content = {
        "progress": progress,
        "can_cancel": any(job.is_active for job in stock.long_jobs()),
        "file_names": {setting: Path(path).name for setting, path in stock.files.items()},
        "reading": reading,
        "question": question,
        "reading_problem": "" if question else words_of(error) if error else _problem(stock.reading),
        "columns": [(key, use, _uses_offered(columns, key, language)) for key, use in columns.items()],
        "reading_fields": fields(READING),
        "knowledge": {heading: fields(names) for heading, names in KNOWLEDGE.items()},
        "folded": {heading: fields(names) for heading, names in FOLDED.items()},
        "run_problem": _problem(stock.runs[-1].job if stock.runs else None),
        "run": run,
    }
    return content | (_of_run(stock, run, language) if run else {})


def _of_run(stock: Stock, run: Run, language: str) -> dict[str, Any]:
    report = run.reports.get(language)
    files, titles = report.result if report and report.result else ({}, {})
    return {
        "assessed": run.job.result,
        "sheet": in_language(run.job.result.sheet, language),
        "is_assessing": any(other.job.is_active for other in stock.runs),
        "changes": _changes(run, language),
        "is_outdated": stock.settings()
        != {name: value for name, value in run.settings.items() if name != "sensitivity"},
        "panels": list(titles),
        "files": files,
        "titles": titles,
        "report_problem": _problem(report),
        "loop_problem": _problem(run.loop),
        "loop_sections": run.loop.result if run.loop and run.loop.result else (),
        "loop_fields": fields_of(OF_EVALUATION, stock.loop_texts, stock.loop_errors, OF_EVALUATION),
    }


def rendered(stock: Stock | None, language: str, problem: str = "") -> str:
    """Give the whole page. ``problem`` says why the last request was refused."""
    while True:
        stage = stock and progress_of(stock, language).stage
        content = _rendered(stock, language, problem)
        # A job that ended meanwhile would be under way in one part of the page, and over in another.
        if stock is None or progress_of(stock, language).stage == stage:
            return content


def _rendered(stock: Stock | None, language: str, problem: str) -> str:
    with spelt_as(Spelling.WORDS):
        content = {
            "language": language,
            "languages": LANGUAGES,
            "words": fixed_words(language),
            "say": lambda key, **values: retold(message(key, **values), language),
            "told": partial(retold, language=language),
            "is_english_only": lambda text: language != ENGLISH and not isinstance(text, Message),
            "is_on_a_use": lambda note: key_of(note) in _SHOWN_BY_THE_LISTS,
            "label": partial(named, language=language),
            "url_for": url_for,
            "problem": problem,
            "examples": {name: declared_text(dataset.description) for name, dataset in EXAMPLES.items()},
            "most_bytes": MAX_BYTES,
            "too_large": too_large_words(),
            "stock": stock,
        }
        return _templates().get_template("page.html").render(content | (_of_stock(stock, language) if stock else {}))
