"""``surplusfit catch-only``"""

from functools import partial
from typing import Annotated, Any

from ..errors import DataError
from .options import Data, Drawing, Given, Json, NaturalMortality, Out, Reading, Stock, given, number, option
from .running import Figures, deliver, drawn, load, name_idle_abundance

_BOTH, _CATCH_MSY, _DB_SRA = "Priors", "Catch-MSY", "DB-SRA"


def catch_only(
    data: Data,
    reading: Reading,
    drawing: Drawing,
    method: Annotated[str | None, option("catch-msy or db-sra. By default, each that can run.", metavar="NAME")] = None,
    resilience: Annotated[str | None, option("high, medium, low or very-low.", metavar="CLASS")] = None,
    natural_mortality: NaturalMortality = None,
    out: Out = None,
    as_json: Json = False,
    initial_depletion: Annotated[
        str | None, option("The first B/K, or a range: 0.7:1.", panel=_BOTH, metavar="RANGE")
    ] = None,
    final_depletion: Annotated[str | None, option("B/K after the last catch.", panel=_BOTH, metavar="RANGE")] = None,
    carrying_capacity: Annotated[str | None, option("K, in the catch's unit.", panel=_BOTH, metavar="RANGE")] = None,
    r: Annotated[str | None, option("The growth rate, per year.", "--r", panel=_CATCH_MSY, metavar="RANGE")] = None,
    spread: Annotated[
        str | None, option("Of r and K: log-uniform or uniform.", panel=_CATCH_MSY, metavar="KIND")
    ] = None,
    process_error: Annotated[
        float | None, option("The SD of the log of each year's biomass.", panel=_CATCH_MSY, metavar="SD")
    ] = None,
    age_at_maturity: Annotated[int | None, option("The lag of production.", panel=_DB_SRA, metavar="YEARS")] = None,
    f_msy_over_m: Annotated[float | None, option("Fmsy over M (0.8).", panel=_DB_SRA, metavar="X")] = None,
    b_msy_over_k: Annotated[float | None, option("Bmsy over K (0.4).", panel=_DB_SRA, metavar="X")] = None,
    natural_mortality_cv: Annotated[float | None, option("The CV of M (0.4).", panel=_DB_SRA, metavar="CV")] = None,
    f_msy_over_m_cv: Annotated[
        float | None, option("The CV of Fmsy over M (0.2).", panel=_DB_SRA, metavar="CV")
    ] = None,
    b_msy_over_k_sd: Annotated[
        float | None, option("The SD of Bmsy over K (0.05).", panel=_DB_SRA, metavar="SD")
    ] = None,
    draws: Annotated[int | None, option("How many draws (30000, and 10000).", panel="Intervals", metavar="N")] = None,
    stock: Stock = None,
) -> None:
    """MSY from catches alone, by Catch-MSY and DB-SRA. They give a yield, and no status."""
    from .._values import choice
    from ..data.history import hash_of
    from ..data.spans import every_catch
    from ..datapoor import catch_msy, db_sra
    from ..datapoor.catch_only import TITLES, NoSurvivorsError
    from ..report.formats import document
    from ..report.text.datapoor import catch_only_sections
    from ..report.text.section import Section

    ranges = {
        "initial_depletion": initial_depletion,
        "final_depletion": final_depletion,
        "carrying_capacity": carrying_capacity,
    }
    shared: Given = {name: _range(name, text) for name, text in ranges.items()}
    shared |= {"resilience": resilience, "natural_mortality": natural_mortality, "draws": draws, **drawing.keywords()}
    of_db_sra = {"age_at_maturity": age_at_maturity, "f_msy_over_m": f_msy_over_m, "b_msy_over_k": b_msy_over_k}
    of_db_sra |= {
        "natural_mortality_cv": natural_mortality_cv,
        "f_msy_over_m_cv": f_msy_over_m_cv,
        "b_msy_over_k_sd": b_msy_over_k_sd,
    }
    own = {
        "catch-msy": given({"r": _range("r", r), "spread": spread, "process_error": process_error}),
        "db-sra": given(of_db_sra),
    }
    may_run = ["catch-msy", *["db-sra"] * bool(resilience or natural_mortality or own["db-sra"])]
    methods = [choice("method", method.strip().lower(), TITLES)] if method else may_run
    if idle := [name for other in own if other not in methods for name in own[other]]:
        raise DataError(
            f"{TITLES[methods[0]]} has no {idle[0].replace('_', ' ')}. Leave that out, or leave out --method."
        )

    history, _ = load(data, reading, stock)
    name_idle_abundance("These methods need the catches alone", reading)
    catches, notes = every_catch(history)
    labels: Given = {"catches": catches, "first_year": int(history.years[0]), "unit": history.catch_unit}
    results, errors = {}, []
    for name in methods:
        run: Any = catch_msy if name == "catch-msy" else db_sra
        try:
            results[name.replace("-", "_")] = run(**labels, **given(shared), **own[name])
        except NoSurvivorsError as error:
            errors.append(f"{TITLES[name]}: {error}")
    if not results:
        raise DataError(" ".join(errors))
    notes += errors + ["Give --natural-mortality or --resilience, for narrower priors and DB-SRA."] * (
        may_run == methods == ["catch-msy"] and not r
    )
    found = {name: results[name].to_dict() if name in results else None for name in ("catch_msy", "db_sra")}
    settings = given({"method": method, **shared, **own["catch-msy"], **own["db-sra"]})
    sections = [section for result in results.values() for section in catch_only_sections(result)]
    figures: Figures = {
        name + suffix: partial(drawn, f"catch_only{suffix}", result)
        for name, result in results.items()
        for suffix in ("", "_draws", "_depletion")
    }
    deliver(
        "catch_only",
        sections + [Section("Notes", notes=notes)] * bool(notes),
        document({**found, "notes": notes}, settings=settings, data_hash=hash_of(history)),
        as_json,
        out,
        {name: result.rows for name, result in results.items()},
        figures,
    )


def _range(name: str, text: str | None) -> tuple[float, ...] | float | None:
    if text is None:
        return None
    ends = tuple(number(f"--{name.replace('_', '-')}", part) for part in text.split(":"))
    return ends[0] if len(ends) == 1 else ends
