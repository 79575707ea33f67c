"""``surplusfit estimate``"""

from typing import Annotated

from .options import Drawing, Json, Life, NaturalMortality, Out, given, option
from .running import Figures, deliver

_INTERVALS = "Intervals"


def estimate(
    life: Life,
    drawing: Drawing,
    biomass: Annotated[
        float | None, option("The year's mean biomass, of the sizes that are caught.", metavar="B")
    ] = None,
    catch: Annotated[float | None, option("That year's catch, in the same unit; 0 if unfished.", metavar="Y")] = None,
    natural_mortality: NaturalMortality = None,
    virgin_biomass: Annotated[float | None, option("The unfished biomass.", metavar="B0")] = None,
    total_mortality: Annotated[float | None, option("Total mortality Z, per year.", metavar="Z")] = None,
    f_msy: Annotated[float | None, option("Fmsy, if you have an estimate of it.", metavar="F")] = None,
    r: Annotated[
        float | None, option("The intrinsic growth rate: adds FMBP as a proxy for Fmsy.", "--r", metavar="RATE")
    ] = None,
    x: Annotated[float | None, option("Gulland's factor (0.5).", "--x", metavar="FACTOR")] = None,
    shape: Annotated[float | None, option("Adds a Pella-Tomlinson curve of this shape.", metavar="M")] = None,
    out: Out = None,
    as_json: Json = False,
    mean_length: Annotated[
        float | None, option("Mean length of the catch.", panel="Life history", metavar="CM")
    ] = None,
    biomass_cv: Annotated[float | None, option("The CV of the biomass.", panel=_INTERVALS, metavar="CV")] = None,
    catch_cv: Annotated[float | None, option("The CV of the catch.", panel=_INTERVALS, metavar="CV")] = None,
    natural_mortality_cv: Annotated[float | None, option("The CV of M.", panel=_INTERVALS, metavar="CV")] = None,
) -> None:
    """MSY from one year's biomass and catch, by every estimator that applies."""
    from .. import datapoor
    from ..datapoor.estimate import central_garcia_rows
    from ..report.formats import document
    from ..report.text.datapoor import estimate_sections

    known = {
        "biomass": biomass,
        "catch": catch,
        "natural_mortality": natural_mortality,
        "virgin_biomass": virgin_biomass,
    }
    known |= {"total_mortality": total_mortality, "f_msy": f_msy, "r": r, "x": x, "shape": shape}
    known |= {"biomass_cv": biomass_cv, "catch_cv": catch_cv, "natural_mortality_cv": natural_mortality_cv}
    options = {**given(known), **life.keywords(mean_length), **drawing.keywords()}
    result = datapoor.estimate(**options)
    figures: Figures = {}
    if central_garcia_rows(result):
        figures["yield_curves"] = lambda plots: plots.yield_curves(result)
    if life.l_capture is not None and result.inputs["natural_mortality"]:
        figures["yield_per_recruit"] = lambda plots: plots.yield_per_recruit(result)
    deliver(
        "estimate",
        estimate_sections(result),
        document(result.to_dict(), settings=options),
        as_json,
        out,
        {"table": result.rows},
        figures,
    )
