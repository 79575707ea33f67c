"""The small pieces that many sentences share."""

from ..entries import Entry, Kind

ENTRIES: dict[str, str | Entry] = {
    "and": "{others} and {last}",
    "or": "{others} or {last}",
    "more": "more",
    "number": "{value}",
    "no_decimals": "{value:.0f}",
    "one_decimal": "{value:.1f}",
    "two_decimals": "{value:.2f}",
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
    "option": "{name:option={value}}",
    "labelled": "{label} ({unit})",
    "starred": "{limit}*",
    "with_limits": "{estimate} ({lower:2}-{upper:2})",
    "per_year": "per year",
}
