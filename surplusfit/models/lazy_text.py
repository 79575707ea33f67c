"""Text that is made only when it is read.

Most checks pass, and should not pay for their advice. And a message spells its options for whoever reads at the
time when it is made, so none can be made when a module is imported.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import TypeAlias

# Plain text, or a function that makes a message.
LazyText: TypeAlias = str | Callable[[], str]


def text_of(text: LazyText) -> str:
    return text if isinstance(text, str) else text()


class TextField:
    """A field of a dataclass that takes lazy text, gives text, and is empty by default."""

    def __set_name__(self, owner: type, name: str) -> None:
        self._name = name

    def __set__(self, instance: object, text: LazyText) -> None:
        vars(instance)[self._name] = text

    def __get__(self, instance: object, owner: type | None = None) -> str:
        return "" if instance is None else text_of(vars(instance)[self._name])
