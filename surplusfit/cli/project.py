"""``surplusfit project``"""

import re
from typing import Annotated

from .._written import number
from ..assessment.declaration import Topic
from ..assessment.settings import FLAT_EVIDENCE, on_topic
from ..errors import DataError
from ..jobs.flat import Flat, given
from .console import Console, show
from .flags import Flags
from .options import Data, Json, Out, option

_FLAGS = Flags(
    *on_topic(Topic.DATA, Topic.MODEL, Topic.ADVICE, Topic.INTERVALS),
    *FLAT_EVIDENCE,
    without=("catch", "effort"),
    help={
        "natural_mortality": "Natural mortality M, per year, for the Bayesian prior on Fmsy.",
        "rule": "Follow this harvest rule: ices, hockey-stick or f-msy.",
    },
)


def project(
    data: Data,
    settings: Annotated[Flat, _FLAGS],
    catch: Annotated[
        list[str] | None,
        option("The catch: one number, or one a year as 900,800,700. A name is the column of catches.", metavar="C"),
    ] = None,
    f: Annotated[str | None, option("The fishing mortality, in the same way.", "--f", metavar="F")] = None,
    effort: Annotated[
        list[str] | None, option("The effort, in the same way. A name is the column of effort.", metavar="E")
    ] = None,
    process_error: Annotated[
        float | None, option("Yearly noise in biomass, as the SD of its log.", metavar="SD")
    ] = None,
    rebuild_by: Annotated[
        int | None, option("Also find the largest catch that rebuilds the stock by this year.", metavar="YEAR")
    ] = None,
    probability: Annotated[float, option("The probability that counts as rebuilt (0.5).", metavar="P")] = 0.5,
    out: Out = None,
    as_json: Json = False,
) -> None:
    """Project the fit that assess would choose. With no scenario, the last year's F goes on."""
    from ..jobs import project as job

    catches, catch_columns = _amounts("--catch", catch)
    efforts, effort_columns = _amounts("--effort", effort)
    output = job.project(
        data,
        settings | given({"catch": catch_columns, "effort": effort_columns}),
        out,
        Console(),
        scenario=given({"catch": catches, "effort": efforts, "f": f and _numbers("--f", f)}),
        process_error=process_error,
        rebuild_by=rebuild_by,
        probability=probability,
    )
    show(output, as_json)


def _numbers(flag: str, text: str) -> list[float]:
    if re.fullmatch(r"\d+,\d+", text) or re.search(r",0\d", text):
        raise DataError(
            f"{flag} {text} could be one number or several. Write one as 5000 or 0.35, and two years as 900.0,800.0."
        )
    return [number(flag, part) for part in text.split(",")]


def _amounts(flag: str, texts: list[str] | None) -> tuple[list[float], list[str]]:
    """Separate the numbers of a scenario from the names of columns, which the same flag takes."""
    numeric = [text for text in texts or () if re.fullmatch(r"[-+.\d][-+.,\deE ]*|-?inf|nan", text)]
    names = [text for text in texts or () if text not in numeric]
    return [value for text in numeric for value in _numbers(flag, text)], names
