"""Estimators for stocks with little data: plain functions of numbers or NumPy arrays.

Biomass, catch and yield share any one unit of mass. Mortalities, ``f``, ``f_msy``, ``r`` and the growth rate ``k``
are per year, and lengths are in centimetres. ``curve`` and ``shape`` are those of the models.

With a single number outside a formula's domain they raise :class:`~surplusfit.DataError` and say why.
In an array or a table that cell is NaN, and a table gives the reason.
"""

from .bias import EstimatorBias, estimator_bias
from .biological_production import (
    BiologicalProduction,
    biological_production,
    f_msy_from_catch_rate,
    maximum_biological_production,
    msy_from_catch_rate,
)
from .catch_msy import catch_msy
from .catch_only import CatchOnly
from .db_sra import db_sra
from .dcac import Dcac, dcac, dcac_analysis
from .estimate import Estimate, estimate
from .index_rules import chr, rb, rfb
from .life_history import (
    LifeHistory,
    f_limit,
    least_capture_length,
    pauly_mortality,
    pauly_range,
    total_mortality_from_length,
    warning_lights,
    z_limit,
)
from .one_year import YieldCurve, cadima, garcia, garcia_curve, gulland, staged_target
from .proxies import sustainable_yield
from .yield_per_recruit import (
    beddington_cooke,
    beddington_cooke_factors,
    biomass_per_recruit,
    f01,
    f_max,
    yield_per_recruit,
)

__all__ = [
    "BiologicalProduction",
    "CatchOnly",
    "Dcac",
    "Estimate",
    "EstimatorBias",
    "LifeHistory",
    "YieldCurve",
    "beddington_cooke",
    "beddington_cooke_factors",
    "biological_production",
    "biomass_per_recruit",
    "cadima",
    "catch_msy",
    "chr",
    "db_sra",
    "dcac",
    "dcac_analysis",
    "estimate",
    "estimator_bias",
    "f01",
    "f_limit",
    "f_max",
    "f_msy_from_catch_rate",
    "garcia",
    "garcia_curve",
    "gulland",
    "least_capture_length",
    "maximum_biological_production",
    "msy_from_catch_rate",
    "pauly_mortality",
    "pauly_range",
    "rb",
    "rfb",
    "staged_target",
    "sustainable_yield",
    "total_mortality_from_length",
    "warning_lights",
    "yield_per_recruit",
    "z_limit",
]
