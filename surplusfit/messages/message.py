"""A sentence that remembers what it was made from."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping
from typing import Any, Self, TypeVar, cast

from .._formatting import significant
from .catalogue import entry_for
from .entries import DECLARED, Entry, Kind
from .languages import ENGLISH
from .rendering import rendered

_T = TypeVar("_T")


class Message(str):
    """Text for people, with the ``key`` of its sentence, the ``values`` of its blanks, and its ``kind``.

    The text is English, and fixed when the message is made, so a stored message reads the same in every later release.
    """

    key: str
    values: Mapping[str, Any]
    kind: Kind

    def __new__(cls, text: str, key: str, values: Mapping[str, Any], kind: Kind) -> Self:
        made = super().__new__(cls, text)
        made.key, made.values, made.kind = key, values, kind
        return made

    def __reduce__(self) -> tuple[Any, ...]:
        return Message, (str(self), self.key, self.values, self.kind)


def message(key: str, /, **values: object) -> Message:
    """Fill the catalogue's sentence ``key``. A value is a number, text, a message, or a sequence of those."""
    storable = {name: _storable(value) for name, value in values.items()}
    return Message(rendered(key, storable), key, storable, entry_for(key).kind)


def retold(text: _T, language: str = ENGLISH) -> _T:
    """Make a message again, in this language and in the current spelling.

    One that the catalogue can no longer make keeps its words, and so does plain text.
    """
    if isinstance(text, tuple):
        return cast(_T, tuple(retold(item, language) for item in text))
    if not isinstance(text, Message):
        return text
    if text.key == DECLARED and language != ENGLISH:
        from .translations import translated

        return cast(_T, translated(language, DECLARED, Entry(str(text))) or text)
    try:
        values = {name: retold(value, language) for name, value in text.values.items()}
        return cast(_T, Message(rendered(text.key, values, language), text.key, values, text.kind))
    except (LookupError, ImportError, TypeError, ValueError):
        return text


def declared_text(text: str) -> str:
    """Give the help, the unit or the range of a setting as a message. It stands in the declaration of the setting."""
    return Message(text, DECLARED, {}, Kind.NOTE) if text else ""


def _storable(value: Any) -> Any:
    if hasattr(value, "tolist"):  # a NumPy number or array
        value = value.tolist()
    if isinstance(value, Iterable) and not isinstance(value, str):
        return tuple(_storable(item) for item in value)
    return value


def kind_of(note: str) -> Kind:
    """Give the kind of a message. Plain text, such as a user's own note, is an ordinary note."""
    return note.kind if isinstance(note, Message) else Kind.NOTE


def key_of(note: str) -> str | None:
    """Give the key of a message, or None for plain text."""
    return note.key if isinstance(note, Message) else None


def meaning_of(value: Any) -> Hashable:
    """Give what a message says, apart from its words, so that two messages can be compared."""
    if isinstance(value, Message):
        return value.key, tuple((name, meaning_of(item)) for name, item in value.values.items())
    if isinstance(value, float):
        return significant(value)  # as far as a reader can tell two numbers apart
    return tuple(map(meaning_of, value)) if isinstance(value, tuple | list) else value


def stored_note(text: str, kind: Kind) -> Message:
    """Give a kind to a note that an earlier release stored as plain text."""
    return Message(text, "words.stored", {"text": text}, kind)
