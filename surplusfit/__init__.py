"""Fish stock assessment with surplus-production models.

Names are imported on first use, because the numerical libraries behind them take seconds to load.
"""

from importlib import import_module as _import_module
from typing import TYPE_CHECKING as _TYPE_CHECKING

from ._compat import serve_gone_modules as _serve_gone_modules
from ._version import __version__ as __version__

if _TYPE_CHECKING:
    from . import datapoor, plots
    from .advice.catch_options import KobeMatrix, RebuildingLimit, kobe_matrix, rebuilding_limit
    from .advice.information import ValueOfInformation, value_of_information
    from .advice.projection import Projection, project
    from .advice.rules import HockeyStick
    from .advice.scenarios import CatchScenarios, catch_scenarios
    from .analysis.cross_check import CrossCheck, cross_check
    from .analysis.diagnostics import Diagnostics, diagnose
    from .analysis.evidence import EvidenceTable, evidence_table
    from .analysis.likelihood_profile import Profile, profile
    from .analysis.retrospective import Hindcast, Retrospective, hindcast, retrospective
    from .analysis.simulation import simulate
    from .analysis.uncertainty import Bootstrap, bootstrap
    from .assessment.comparison import Comparison
    from .assessment.result import Assessment
    from .assessment.run import assess
    from .assessment.sensitivity import Sensitivity, sensitivity
    from .batch import Batch, assess_many
    from .data.history import History
    from .data.index import Index
    from .data.timed import TimedSeries
    from .datapoor import LifeHistory
    from .errors import DataError, FitError, MachineError, SurplusfitError, SurplusfitWarning
    from .evaluation.result import Evaluation
    from .evaluation.run import evaluate
    from .importers.aspic import read_aspic
    from .importers.spict import read_spict
    from .io.datasets import load_dataset
    from .io.reader import read_histories, read_history
    from .models.bayesian.model import BayesianModel
    from .models.fit import Fit
    from .models.observation.model import ObservationErrorModel
    from .models.priors import Prior
    from .models.regression.equilibrium import EquilibriumModel
    from .models.regression.process_error import ProcessErrorModel
    from .models.regression.total_mortality import TotalMortalityModel
    from .models.state_space import StateSpaceModel
    from .reference_points import ReferencePoints, Status
    from .report.output import write_report
    from .storage.comparing import compare
    from .storage.saved import load, save

_serve_gone_modules()

_HOMES = {
    "advice.catch_options": "KobeMatrix RebuildingLimit kobe_matrix rebuilding_limit",
    "analysis.cross_check": "CrossCheck cross_check",
    "analysis.diagnostics": "Diagnostics diagnose",
    "analysis.evidence": "EvidenceTable evidence_table",
    "advice.information": "ValueOfInformation value_of_information",
    "analysis.likelihood_profile": "Profile profile",
    "advice.projection": "Projection project",
    "advice.rules": "HockeyStick",
    "advice.scenarios": "CatchScenarios catch_scenarios",
    "analysis.retrospective": "Hindcast Retrospective hindcast retrospective",
    "analysis.simulation": "simulate",
    "analysis.uncertainty": "Bootstrap bootstrap",
    "assessment.result": "Assessment",
    "assessment.run": "assess",
    "assessment.comparison": "Comparison",
    "storage.comparing": "compare",
    "assessment.sensitivity": "Sensitivity sensitivity",
    "batch": "Batch assess_many",
    "datapoor": "LifeHistory",
    "errors": "DataError FitError MachineError SurplusfitError SurplusfitWarning",
    "evaluation.result": "Evaluation",
    "evaluation.run": "evaluate",
    "data.history": "History",
    "data.index": "Index",
    "data.timed": "TimedSeries",
    "importers.aspic": "read_aspic",
    "io.datasets": "load_dataset",
    "io.reader": "read_histories read_history",
    "importers.spict": "read_spict",
    "storage.saved": "load save",
    "models.regression.equilibrium": "EquilibriumModel",
    "models.bayesian.model": "BayesianModel",
    "models.fit": "Fit",
    "models.observation.model": "ObservationErrorModel",
    "models.priors": "Prior",
    "models.regression.process_error": "ProcessErrorModel",
    "models.state_space": "StateSpaceModel",
    "models.regression.total_mortality": "TotalMortalityModel",
    "reference_points": "ReferencePoints Status",
    "report.output": "write_report",
}

__all__ = [
    "Assessment",
    "Batch",
    "BayesianModel",
    "Bootstrap",
    "CatchScenarios",
    "Comparison",
    "CrossCheck",
    "DataError",
    "Diagnostics",
    "EquilibriumModel",
    "Evaluation",
    "EvidenceTable",
    "Fit",
    "FitError",
    "Hindcast",
    "History",
    "HockeyStick",
    "Index",
    "KobeMatrix",
    "LifeHistory",
    "MachineError",
    "ObservationErrorModel",
    "Prior",
    "ProcessErrorModel",
    "Profile",
    "Projection",
    "RebuildingLimit",
    "ReferencePoints",
    "Retrospective",
    "Sensitivity",
    "StateSpaceModel",
    "Status",
    "SurplusfitError",
    "SurplusfitWarning",
    "TimedSeries",
    "TotalMortalityModel",
    "ValueOfInformation",
    "assess",
    "assess_many",
    "bootstrap",
    "catch_scenarios",
    "compare",
    "cross_check",
    "datapoor",
    "diagnose",
    "evaluate",
    "evidence_table",
    "hindcast",
    "kobe_matrix",
    "load",
    "load_dataset",
    "plots",
    "profile",
    "project",
    "read_aspic",
    "read_histories",
    "read_history",
    "read_spict",
    "rebuilding_limit",
    "retrospective",
    "save",
    "sensitivity",
    "simulate",
    "value_of_information",
    "write_report",
]


def __getattr__(name: str) -> object:
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    home = next((module for module, names in _HOMES.items() if name in names.split()), None)
    found = getattr(_import_module(f".{home}", __name__), name) if home else _import_module(f".{name}", __name__)
    globals()[name] = found
    return found


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
