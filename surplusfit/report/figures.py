"""Which plots a fit has beyond the usual ones. Deciding that loads no plotting library."""

from __future__ import annotations

import numpy as np

from ..models.fit import Fit


def plots_of_time(fit: Fit) -> list[str]:
    wanted = {
        "estimated_catches": bool(np.isnan(fit.model.outline.history.catch).any()),
        "seasonal_pattern": "seasonal_pattern" in fit.details,
        "productivity": "msy_of_year" in fit.estimates.columns,
    }
    return [name for name, applies in wanted.items() if applies]
