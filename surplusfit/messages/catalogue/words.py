"""The small pieces that many sentences share."""

from ..entries import Entry, Kind

ENTRIES: dict[str, str | Entry] = {
    "and": "{others} and {last}",
    "or": "{others} or {last}",
    "more": "more",
    "number": "{value}",
    "amount": "{value} {unit}",
    "thousands": "{value} thousand {unit}",
    "multiples": "{value} x {unit}",
    "span": "{low} to {high}",
    "percent_with_decimal": "{percent:.1f}%",
    "percent": "{share:percent}",
    "under_one_percent": "under 1%",
    "over_99_percent": "over 99%",
    "sentences": "{parts:sentences}",
    "phrases": "{parts:commas}",
    "stored": "{text}",
    "setting": 'the setting "{name}"',
    "setting_with_value": 'the setting "{name}: {value}"',
    "no_effect": Entry("{reason}, so {options} had no effect.", kind=Kind.NO_EFFECT),
    "option": "{name:option}",
}
