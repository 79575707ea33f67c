"""``surplusfit catch-only``"""

from typing import Annotated

from .._written import number
from ..assessment.settings import OF_READING
from ..jobs.flat import Flat, given
from .console import Console, show
from .flags import Flags
from .options import Data, Json, Out, option

_BOTH, _CATCH_MSY, _DB_SRA = "Priors", "Catch-MSY", "DB-SRA"
_OF_BOTH = Flags("natural_mortality", "level", "seed", help={"natural_mortality": "Natural mortality M, per year."})


def catch_only(
    data: Data,
    reading: Annotated[Flat, Flags(*OF_READING, "stock")],
    shared: Annotated[Flat, _OF_BOTH],
    method: Annotated[str | None, option("catch-msy or db-sra. By default, each that can run.", metavar="NAME")] = None,
    resilience: Annotated[str | None, option("high, medium, low or very-low.", metavar="CLASS")] = None,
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
    draws: Annotated[
        int | None,
        option(
            "How many draws: 30,000 for Catch-MSY and 10,000 for DB-SRA by default.", panel="Intervals", metavar="N"
        ),
    ] = None,
) -> None:
    """MSY from catches alone, by Catch-MSY and DB-SRA. They give a yield, and no status."""
    from ..jobs import data_poor

    shared |= {
        "initial_depletion": _range("--initial-depletion", initial_depletion),
        "final_depletion": _range("--final-depletion", final_depletion),
        "carrying_capacity": _range("--carrying-capacity", carrying_capacity),
        "resilience": resilience,
        "draws": draws,
    }
    of_catch_msy = {"r": _range("--r", r), "spread": spread, "process_error": process_error}
    of_db_sra = {
        "age_at_maturity": age_at_maturity,
        "f_msy_over_m": f_msy_over_m,
        "b_msy_over_k": b_msy_over_k,
        "natural_mortality_cv": natural_mortality_cv,
        "f_msy_over_m_cv": f_msy_over_m_cv,
        "b_msy_over_k_sd": b_msy_over_k_sd,
    }
    output = data_poor.catch_only(
        data,
        reading,
        out,
        Console(),
        method=method,
        shared=given(shared),
        of_catch_msy=given(of_catch_msy),
        of_db_sra=given(of_db_sra),
    )
    show(output, as_json)


def _range(flag: str, text: str | None) -> tuple[float, ...] | float | None:
    if text is None:
        return None
    ends = tuple(number(flag, part) for part in text.split(":"))
    return ends[0] if len(ends) == 1 else ends
