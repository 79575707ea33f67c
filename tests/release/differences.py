"""How today's results may differ from a release's: in their wording and by sampling error, and in nothing else."""

import math
import re

import pytest

# Each entry is the end of a path in JSON data, where [] stands for any item of a list.
# These are the only texts that a stored result makes when it is read. It holds all its other texts.
WORDING_OF_STORED = ("/verdict", "/label", "/checks[]/advice")
# A new run also makes these.
WORDING_OF_NEW_RUNS = (
    *WORDING_OF_STORED,
    "/advice_caution",
    "/assumptions",
    "/catch_scenarios/interim",
    "/catch_scenarios/rule",
    "/comparison/table[]/model",
    "/comparison/table[]/status",
    "/conservative_basis",
    "/description",
    "/diagnostics/table[]/advice",
    "/explanation",
    "/f_msy_basis",
    "/further_inputs",
    "/lights[]/light",
    "/msy_by_method[]/kind",
    "/msy_checks[]/advice",
    "/next_steps",
    "/note",
    "/notes",
    "/problems",
    "/projection/scenario",
    "/reason",
    "/variant",
    "/withheld",
    # The catch-only methods describe each prior in words.
    "/priors/K",
    "/priors/M",
    "/priors/age_at_maturity",
    "/priors/b_msy_over_k",
    "/priors/f_msy_over_m",
    "/priors/final_depletion",
    "/priors/initial_depletion",
    "/priors/r",
)
# Release 0.2.0 left these empty under a Bayesian base case. They may now have the least-squares fit's values.
FILLED_SINCE = ("/headline/aicc", "/diagnostics/optima")

# How far another seed may move a posterior's median and its limits, as shares of the width of its 95% interval in
# logs. Over 55 fits of the recorded models with other seeds, the largest moves were 0.03 and 0.26.
SAMPLING_ERROR = {"estimate": 0.06, "lower": 0.4, "upper": 0.4}
MAIN_QUANTITIES = ("K", "msy", "b_msy", "f_msy", "b_over_b_msy", "f_over_f_msy")

_MISSING = object()


def _is_text(value):
    """Tell whether a value is a text or a list of texts."""
    items = value if isinstance(value, list) else [value]
    return all(isinstance(item, str) for item in items)


def _is_reworded(old, new):
    """Tell whether text is still text. A list may change its length, but an empty text must stay empty."""
    if isinstance(old, list):
        return isinstance(new, list) and _is_text(new)
    return isinstance(new, str) and bool(new) == bool(old)


def _is_same(old, new, rel):
    if isinstance(old, bool) or isinstance(new, bool):
        return old is new
    if isinstance(old, float):
        return new == pytest.approx(old, rel=rel, abs=1e-12)
    return new == old


def differences(old, new, rel=0.0, wording=(), path=""):
    """Yield each place where ``new`` lacks or alters something that ``old`` holds. It may hold more keys.

    Numbers may differ by the share ``rel``, and the texts at the paths in ``wording`` may have other words.
    """
    pattern = re.sub(r"\[\d+\]", "[]", path)
    if new is _MISSING:
        yield path, old, "(missing)"
    elif pattern.endswith(FILLED_SINCE) and old in (None, []):
        return
    elif pattern.endswith("/preset") and (old, new) == (None, "surplusfit-0.2"):
        return  # the default priors of that release have a name now
    elif pattern.endswith(wording) and _is_text(old):
        if not _is_reworded(old, new):
            yield path, old, new
    elif isinstance(old, dict) and isinstance(new, dict):
        for key, value in old.items():
            yield from differences(value, new.get(key, _MISSING), rel, wording, f"{path}/{key}")
    elif pattern.endswith("/catch_scenarios/table") and [row["scenario"] for row in new[len(old) :]] == ["rb"]:
        yield from differences(old, new[: len(old)], rel, wording, path)  # a later release adds this row at the end
    elif isinstance(old, list) and isinstance(new, list) and len(old) == len(new):
        for position, (old_item, new_item) in enumerate(zip(old, new, strict=True)):
            yield from differences(old_item, new_item, rel, wording, f"{path}[{position}]")
    elif not _is_same(old, new, rel):
        yield path, old, new


def beyond_sampling_error(old_table, new_table):
    """Yield each median or limit of a posterior that has moved further than another seed would move it."""
    old_rows = {row["quantity"]: row for row in old_table}
    new_rows = {row["quantity"]: row for row in new_table}
    for quantity in MAIN_QUANTITIES:
        old, new = old_rows[quantity], new_rows[quantity]
        width = math.log(old["upper"] / old["lower"])
        for column, share in SAMPLING_ERROR.items():
            if abs(math.log(new[column] / old[column])) > share * width:
                yield f"{quantity} {column}", old[column], new[column]


def without_draws(fit):
    """Return the parts of a Bayesian fit's data that do not move with its draws."""
    return {
        "priors": fit["priors"],
        "reliable": fit["reliable"],
        "status": {key: fit["status"][key] for key in ("year", "overfished", "overfishing")},
        "checks": {check["name"]: {key: check[key] for key in ("passed", "severity")} for check in fit["checks"]},
    }
