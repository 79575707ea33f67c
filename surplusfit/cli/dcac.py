"""``surplusfit dcac``"""

import math
from typing import Annotated

from ..errors import DataError
from ..messages.phrases import spans
from .options import Data, Drawing, Json, Out, Reading, Stock, given, option
from .running import deliver, load, name_idle_abundance

_INTERVALS = "Intervals"


def dcac(
    data: Data,
    reading: Reading,
    drawing: Drawing,
    natural_mortality: Annotated[float, option("Natural mortality M, per year.", metavar="M")],
    depletion_change: Annotated[
        float, option("The fall in biomass over the years, as a share of the unfished.", metavar="D")
    ],
    f_msy_over_m: Annotated[float | None, option("Fmsy over M (0.5).", metavar="X")] = None,
    b_msy_over_k: Annotated[float | None, option("Bmsy over the unfished biomass (0.4).", metavar="X")] = None,
    b_over_b_msy: Annotated[float | None, option("Today's B/Bmsy: below 1, it reduces the yield.", metavar="X")] = None,
    out: Out = None,
    as_json: Json = False,
    natural_mortality_cv: Annotated[float | None, option("The CV of M (0.5).", panel=_INTERVALS, metavar="CV")] = None,
    f_msy_over_m_cv: Annotated[
        float | None, option("The CV of Fmsy over M (0.25).", panel=_INTERVALS, metavar="CV")
    ] = None,
    depletion_change_sd: Annotated[
        float | None, option("The SD of the fall in biomass (0.1).", panel=_INTERVALS, metavar="SD")
    ] = None,
    b_msy_over_k_sd: Annotated[
        float | None, option("The SD of Bmsy over K (0.05).", panel=_INTERVALS, metavar="SD")
    ] = None,
    draws: Annotated[int | None, option("How many draws (10000).", panel=_INTERVALS, metavar="N")] = None,
    stock: Stock = None,
) -> None:
    """Depletion-corrected average catch: a sustainable yield from catches alone."""
    from ..data.history import hash_of
    from ..datapoor import dcac_analysis
    from ..report.formats import document
    from ..report.text.datapoor import dcac_sections

    history, _ = load(data, reading, stock)
    name_idle_abundance("DCAC needs the catches alone", reading)
    values = {
        "natural_mortality": natural_mortality,
        "depletion_change": depletion_change,
        "f_msy_over_m": f_msy_over_m,
        "b_msy_over_k": b_msy_over_k,
        "b_over_b_msy": b_over_b_msy,
        "natural_mortality_cv": natural_mortality_cv,
        "draws": draws,
        "f_msy_over_m_cv": f_msy_over_m_cv,
        "depletion_change_sd": depletion_change_sd,
        "b_msy_over_k_sd": b_msy_over_k_sd,
    }
    options = given(values) | drawing.keywords()
    if len(unknown := [year for year, catch in zip(history.years, history.catch, strict=True) if math.isnan(catch)]):
        raise DataError(
            f"DCAC needs every catch, and that of {spans(unknown)} is unknown. "
            "Enter it, or choose other years with --first-year and --last-year."
        )
    result = dcac_analysis(catches=history.catch, first_year=int(history.years[0]), unit=history.catch_unit, **options)
    content = document(result.to_dict(), settings=options, data_hash=hash_of(history))
    deliver(
        "dcac",
        dcac_sections(result),
        content,
        as_json,
        out,
        {"by_year": result.rows},
        {"distribution": lambda plots: plots.dcac(result)},
    )
