"""The line that says which columns an assessment rests on, so that whoever knows the data can see a misreading."""

from __future__ import annotations

from collections.abc import Iterator

from ...assessment.result import Assessment
from ...data.history import History
from ...messages import key_of, message
from ...messages.phrases import first_few, sentences

_MOST_NAMED = 8


def _quoted(headings: list[str]) -> tuple[object, ...]:
    return first_few([message("input_tables.heading", heading=heading) for heading in headings], _MOST_NAMED)


def _columns_for(history: History, use: str) -> tuple[object, ...]:
    """A history that was built in Python has no columns, and its series goes by its own name."""
    return _quoted([key for key, said in history.columns.items() if said.partition(":")[0] == use] or [use])


def _details(history: History) -> Iterator[str]:
    """Say which catches were scaled, and where the series of a long table came from."""
    for key, use in history.columns.items():
        if use.startswith("catch:"):
            yield message("verdict.data_scaled", column=_quoted([key]), factor=use.removeprefix("catch:"))
    if "label" in history.columns.values():
        yield message("verdict.data_labelled", labels=_columns_for(history, "label"))


def data_used(assessment: Assessment) -> str:
    history = assessment.history
    catch = _columns_for(history, "catch")
    if history.indices:
        indices = [index.heading or index.name for index in history.indices]
        line = message("verdict.data_with_indices", catch=catch, indices=_quoted(indices), count=len(indices))
    elif history.effort is not None:
        line = message("verdict.data_with_effort", catch=catch, effort=_columns_for(history, "effort"))
    else:
        line = message("verdict.data_without_index", catch=catch)
    return sentences(
        line, *_details(history), *(note for note in history.notes if key_of(note) == "screening.left_out")
    )
