"""The data-poor commands: ``estimate``, ``dcac`` and ``catch-only``."""

from __future__ import annotations

from pathlib import Path

import numpy as np

from .. import datapoor
from .._values import choice
from ..assessment.settings import OF_LIFE_HISTORY
from ..datapoor.catch_only import TITLES, NoSurvivorsError
from ..datapoor.estimate import central_garcia_rows
from ..errors import DataError, words_of
from ..messages import message
from ..messages.phrases import spans
from ..report.formats import document
from ..report.text.datapoor import catch_only_sections, dcac_sections, estimate_sections
from ..report.text.section import Section
from .flat import Flat, given, only
from .listener import Listener
from .output import Figure, Figures, Output, delivered

_CATCH_MSY, _DB_SRA = "catch-msy", "db-sra"


def estimate(inputs: Flat, out: Path | None, listener: Listener) -> Output:
    """Estimate MSY from one year. ``inputs`` are those of ``datapoor.estimate``, with the life history's flat."""
    sizes = only(inputs, (*OF_LIFE_HISTORY, "mean_length"))
    options = {name: value for name, value in inputs.items() if name not in sizes}
    if sizes:
        options["life_history"] = datapoor.LifeHistory(**sizes)
    result = datapoor.estimate(**options)
    figures: Figures = {}
    if central_garcia_rows(result):
        figures["yield_curves"] = Figure("yield_curves", result)
    if "l_capture" in sizes and result.inputs["natural_mortality"]:
        figures["yield_per_recruit"] = Figure("yield_per_recruit", result)
    content = document(result.to_dict(), settings=options)
    return delivered("estimate", estimate_sections(result), content, {"table": result.rows}, figures, out, listener)


def dcac(data: str, reading: Flat, options: Flat, out: Path | None, listener: Listener) -> Output:
    """Give the depletion-corrected average catch. ``options`` are those of ``datapoor.dcac_analysis``."""
    from ..data.history import hash_of
    from .sources import idle_with_catches_alone, load

    history = load(data, reading, listener).history
    listener.notice(*idle_with_catches_alone(message("idle.dcac"), reading))
    unknown = history.years[np.isnan(history.catch)]
    if len(unknown):
        raise DataError(
            f"DCAC needs every catch, and that of {spans(unknown)} is unknown. "
            "Enter it, or choose other years with --first-year and --last-year."
        )
    first_year = int(history.years[0])
    result = datapoor.dcac_analysis(catches=history.catch, first_year=first_year, unit=history.catch_unit, **options)
    content = document(result.to_dict(), settings=options, data_hash=hash_of(history))
    figures = {"distribution": Figure("dcac", result)}
    return delivered("dcac", dcac_sections(result), content, {"by_year": result.rows}, figures, out, listener)


def catch_only(
    data: str,
    reading: Flat,
    out: Path | None,
    listener: Listener,
    *,
    method: str | None,
    shared: Flat,
    of_catch_msy: Flat,
    of_db_sra: Flat,
) -> Output:
    """Run Catch-MSY and DB-SRA, or the ``method`` that is named. ``shared`` has the options that both take."""
    from ..data.history import hash_of
    from ..data.spans import every_catch
    from .sources import idle_with_catches_alone, load

    own = {_CATCH_MSY: of_catch_msy, _DB_SRA: of_db_sra}
    can_run_db_sra = bool(of_db_sra or only(shared, ("resilience", "natural_mortality")))
    methods = _catch_only_methods(method, own, can_run_db_sra)
    history = load(data, reading, listener).history
    listener.notice(*idle_with_catches_alone(message("idle.catch_only"), reading))
    catches, notes = every_catch(history)
    options: Flat = {"catches": catches, "first_year": int(history.years[0]), "unit": history.catch_unit, **shared}
    results, failures = {}, []
    for name in methods:
        run = datapoor.catch_msy if name == _CATCH_MSY else datapoor.db_sra
        try:
            results[name.replace("-", "_")] = run(**options, **own[name])
        except NoSurvivorsError as error:
            failures.append(message("assessment.run_note", runs=TITLES[name], note=words_of(error)))
    if not results:
        raise DataError(" ".join(failures))
    notes += failures
    if methods == [_CATCH_MSY] and not can_run_db_sra and "r" not in of_catch_msy:
        notes.append(message("jobs.narrower_priors"))

    sections = [section for result in results.values() for section in catch_only_sections(result)]
    if notes:
        sections.append(Section("Notes", notes=notes))
    found = {name: results[name].to_dict() if name in results else None for name in ("catch_msy", "db_sra")}
    settings = given({"method": method, **shared, **of_catch_msy, **of_db_sra})
    content = document({**found, "notes": notes}, settings=settings, data_hash=hash_of(history))
    figures = {
        name + suffix: Figure(f"catch_only{suffix}", result)
        for name, result in results.items()
        for suffix in ("", "_draws", "_depletion")
    }
    tables = {name: result.rows for name, result in results.items()}
    return delivered("catch_only", sections, content, tables, figures, out, listener)


def _catch_only_methods(method: str | None, own: dict[str, Flat], can_run_db_sra: bool) -> list[str]:
    """Choose the methods, and refuse an option of one that will not run."""
    if not method:
        return [_CATCH_MSY, _DB_SRA] if can_run_db_sra else [_CATCH_MSY]
    method = choice("method", method.strip().lower(), TITLES)
    if idle := [name for other, options in own.items() if other != method for name in options]:
        raise DataError(f"{TITLES[method]} has no {idle[0].replace('_', ' ')}. Leave that out, or leave out --method.")
    return [method]
