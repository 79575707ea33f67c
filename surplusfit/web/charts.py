"""A small chart of one series, as coordinates. The page draws it, so it needs no figure for each language."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import groupby
from typing import NamedTuple

import numpy as np

from .._values import Array
from ..messages import message
from ..messages.phrases import labelled
from ..report.text.reading import Series


class Chart(NamedTuple):
    title: str
    kind: str
    first_year: int
    last_year: int
    highest: str
    # The stretches without a gap. Both coordinates go from 0 to 100: from the first year, and down from the top.
    stretches: Sequence[Sequence[tuple[float, float]]]


def chart_of(years: Array, series: Series) -> Chart:
    highest = float(np.nanmax(series.values))
    across = 100 * (years - years[0]) / max(years[-1] - years[0], 1)
    down = 100 - 100 * series.values / (highest or 1)
    points = zip(across.round(1).tolist(), down.round(1).tolist(), strict=True)
    stretches = [list(stretch) for is_gap, stretch in groupby(points, lambda point: np.isnan(point[1])) if not is_gap]
    title = labelled(series.name, series.unit.replace(" per ", "/"))  # a sign that every language reads
    return Chart(title, series.kind, int(years[0]), int(years[-1]), message("words.number", value=highest), stretches)
