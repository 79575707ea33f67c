"""What an advice sheet is made of. This module loads no model, so a server can show a sheet that a worker made."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from ..messages.message import retold
from ..messages.spelling import Spelling, spelt_as
from .text.section import Section


class Sign(NamedTuple):
    symbol: str
    kind: str  # the class that colours it


class Card(NamedTuple):
    label: str
    value: str
    details: Sequence[str] = ()
    sign: Sign | None = None


class Sheet(NamedTuple):
    tone: str  # the class that colours the verdict
    verdict: Sequence[str]
    cards: Sequence[Card]
    sections: Sequence[Section]


def in_language(sheet: Sheet, language: str) -> Sheet:
    def card(own: Card) -> Card:
        label, value, *details = retold((own.label, own.value, *own.details), language)
        return Card(label, value, details, own.sign)

    with spelt_as(Spelling.WORDS):
        sections = [section.in_language(language) for section in sheet.sections]
        return Sheet(sheet.tone, retold(tuple(sheet.verdict), language), list(map(card, sheet.cards)), sections)
