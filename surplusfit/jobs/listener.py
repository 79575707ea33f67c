"""How a job reports to the front that started it."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import AbstractContextManager, nullcontext
from typing import TYPE_CHECKING

from ..messages.languages import ENGLISH

if TYPE_CHECKING:
    from ..assessment.result import Assessment


class Listener:
    """A front overrides what it wants to show. As it stands, this class ignores everything."""

    command: str | None = None  # how the job was started, for a report to print
    language: str = ENGLISH  # of what the front shows

    def notice(self, *lines: str) -> None:
        """Take remarks that are no part of the result, such as how a file was read."""

    def working(self, total: int | None = None) -> AbstractContextManager[Callable[[str], None]]:
        """Frame a long stretch of work, and give a function that is told of each of its ``total`` steps."""
        return nullcontext(lambda step: None)

    def assessed(self, result: Assessment) -> None:
        """Take an assessment as soon as it is made, and before its report is written."""

    def will_fit(self, methods: Sequence[str]) -> None:
        """Take the names of methods whose kernels will be needed, so that a first run can compile them meanwhile."""
