"""Parsed R objects as Python's texts, numbers and dates."""

from __future__ import annotations

import datetime
import math
import zoneinfo
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

import numpy as np

from ...messages import message
from .r_parser import resolved

_LATIN_1, _UTF_8 = 1 << 2, 1 << 3  # among the flags of a text
_UPPER_BYTES = bytes(range(128, 256))
_INTEGER64_NA = -(2**63)
_EPOCH = datetime.datetime(1970, 1, 1)
# The time zones furthest from UTC.
_FURTHEST_WEST, _FURTHEST_EAST = datetime.timedelta(hours=-12), datetime.timedelta(hours=14)


def kind_of_object(item: Any) -> str:
    return str(item.info.type.name)


def _encodings_to_try(native: str | None) -> list[str]:
    """Give the encodings of text that R has not marked, in the order in which to try them."""
    try:
        upper_half = _UPPER_BYTES.decode(native or "utf-8", "replace")
    except (LookupError, ValueError):
        return ["utf-8"]
    # R holds the text of a UTF-8 file unmarked on any system. Text in a code page of single bytes is hardly ever
    # valid as UTF-8, but that in an East Asian one can be.
    has_single_bytes = len(upper_half) == len(_UPPER_BYTES)
    return ["utf-8", native or "utf-8"] if has_single_bytes else [native or "utf-8", "utf-8"]


def _time_zone(name: str) -> datetime.tzinfo | None:
    if name in ("UTC", "GMT"):  # these need no database of zones
        return datetime.UTC
    try:
        return zoneinfo.ZoneInfo(name)
    except (zoneinfo.ZoneInfoNotFoundError, ValueError, OSError):
        return None


def _moment(seconds: float | None, zone: datetime.tzinfo | None = None) -> datetime.datetime | None:
    """Give what a clock in the zone, or else in UTC, showed so many seconds after the start of 1970."""
    if seconds is None or not math.isfinite(seconds):
        return None
    moment = _EPOCH + datetime.timedelta(seconds=seconds)
    if zone is None:
        return moment
    return moment.replace(tzinfo=datetime.UTC).astimezone(zone).replace(tzinfo=None)


class Converter:
    """A reader of the objects of one file, whose header may name the ``native_encoding`` of the R that wrote it."""

    def __init__(self, native_encoding: str | None) -> None:
        self._encodings = _encodings_to_try(native_encoding)

    def text(self, item: Any) -> str | None:
        content: bytes | None = item.value
        if content is None:
            return None
        if item.info.gp & _LATIN_1:
            return content.decode("latin-1")
        if not item.info.gp & _UTF_8 and not content.isascii():
            for encoding in self._encodings:
                with suppress(UnicodeError):
                    return content.decode(encoding)
        return content.decode("utf-8", "replace")

    def pairs(self, item: Any) -> Iterator[tuple[str, Any]]:
        """Give the names and the objects in a list of attributes, or in a workspace."""
        while item is not None and kind_of_object(item) == "LIST":
            yield self.text(resolved(item.tag).value) or "", item.value[0]
            item = item.value[1]

    def attribute(self, item: Any, name: str) -> list[Any]:
        for key, value in self.pairs(item.attributes):
            if key == name:
                return self.vector(value) or []
        return []

    def entries(self, item: Any) -> dict[str, Any]:
        """Give the parts of a list by name. A part with no name, or with a repeated one, gets its number."""
        names = self.attribute(item, "names")
        found: dict[str, Any] = {}
        for number, part in enumerate(item.value, 1):
            name = names[number - 1] if number <= len(names) else None
            key = f"{name} ({number})" if name in found else name
            found[key or str(number)] = part
        return found

    def vector(self, item: Any) -> list[Any] | None:
        """Give a vector's numbers, texts or dates, with None for NA. Give None for any other object."""
        kind = kind_of_object(item)
        if kind == "STR":
            return [self.text(part) for part in item.value]
        if kind not in ("INT", "REAL", "LGL"):
            return None
        classes = self.attribute(item, "class")
        if "integer64" in classes and kind == "REAL":  # the bit64 package keeps each integer in the bits of a double
            return [None if value == _INTEGER64_NA else value for value in item.value.view(np.int64).tolist()]
        values: list[Any] = item.value.tolist()
        if kind == "REAL":
            values = [None if value is None or math.isnan(value) else value for value in values]
        if "factor" in classes:
            levels = self.attribute(item, "levels")
            return [None if code is None else levels[code - 1] for code in values]
        if "Date" in classes:
            day = datetime.timedelta(days=1).total_seconds()
            return [None if days is None else _moment(days * day) for days in values]
        if "POSIXct" in classes:
            zone = _time_zone(self._zone_name(item))
            return [_moment(seconds, zone) for seconds in values]
        return values

    def _zone_name(self, item: Any) -> str:
        """Give the name of a vector's time zone. It is empty for the local time of the R that wrote the file."""
        names = self.attribute(item, "tzone")
        return str(names[0] or "") if names else ""

    def time_zone_note(self, heading: str, item: Any) -> str | None:
        """Give a note if a column's time zone is not known, and could change the month or the year of a row."""
        if "POSIXct" not in self.attribute(item, "class"):
            return None
        zone = self._zone_name(item)
        if _time_zone(zone):
            return None
        moments = [moment for moment in self.vector(item) or () if isinstance(moment, datetime.datetime)]
        if all(moment.time() == datetime.time.min for moment in moments):
            return None  # these are dates that were made in UTC
        for moment in moments:
            if (moment + _FURTHEST_WEST).month != (moment + _FURTHEST_EAST).month:
                time = moment.isoformat(" ", "minutes")
                if zone:
                    return message("input_files.unknown_time_zone", heading=heading, zone=zone, time=time)
                return message("input_files.no_time_zone", heading=heading, time=time)
        return None
