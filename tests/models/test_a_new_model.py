"""A model that the package has never heard of needs one registration and nothing more."""

from dataclasses import dataclass

import numpy as np
import pytest
from scipy.optimize import least_squares

import surplusfit as sf
from surplusfit.models import checks, registry
from surplusfit.models.estimates import Draws, Estimates, Path
from surplusfit.models.model import Model
from surplusfit.models.outline import Traits
from surplusfit.models.residuals import Residuals
from surplusfit.reference_points import reference_values
from tests import stocks


def test_a_toy_model_goes_through_everything(monkeypatch, tmp_path):
    @dataclass(frozen=True, eq=False, kw_only=True)
    class Toy(Model):
        """Schaefer from B0 = K, with q known, and replicates from the covariance of ln r and ln K."""

        q: float = stocks.Q
        method = "toy"
        traits = Traits(
            title="toy", rank=0, variants=lambda history, asked: [{"curve": "schaefer"}], table_note="A toy was fitted."
        )

        def follow(self, logs):
            r, k = np.exp(np.transpose(logs))
            biomass = [k]
            for catch in self.history.catch:
                biomass.append(np.maximum(biomass[-1] * (1 + r * (1 - biomass[-1] / k)) - catch, 1e-3 * k))
            biomass = np.transpose(biomass)
            values = {"r": r, "K": k, "m": 2 + 0 * r, "q": self.q + 0 * r, **reference_values(r, k, 2.0)}
            return values, Path(biomass, biomass[..., :-1], self.history.catch / biomass[..., :-1])

        def fit(self):
            index = self.history.indices[0].values
            found = least_squares(lambda logs: np.log(index / self.q / self.follow(logs)[1].fished_biomass), [-0.7, 7])
            values, path = self.follow(found.x)
            estimates = Estimates(
                values=values,
                log_errors={},
                checks=[checks.converged(found.success)],
                residuals=[Residuals("index", self.history.years, index, self.q * path.fished_biomass, found.fun)],
                path=path,
                solution=np.linalg.inv(found.jac.T @ found.jac) * np.var(found.fun),
            )
            return sf.Fit(model=self, objective=2 * found.cost, _estimates=estimates)

        def draw_replicates(self, estimates, resampling):
            centre = np.log([estimates.values["r"], estimates.values["K"]])
            return Draws(
                *self.follow(resampling.random.multivariate_normal(centre, estimates.solution, resampling.count))
            )

    monkeypatch.setattr(registry, "_MODELS", dict(registry._MODELS))
    registry.register(Toy)

    history = stocks.contrasted(initial_depletion=1, observation_error=0.05)
    assert sf.assess(history, state_space=False, replicates=50).table.method.value_counts()["toy"] == 1
    result = sf.assess(history, method="toy", model_options={"q": stocks.Q}, state_space=False, replicates=200)
    fit, truth = result.headline, stocks.R * stocks.K / 4
    assert (fit.label, fit.reference_points.msy) == ("toy, Schaefer", pytest.approx(truth, rel=0.02))
    assert sf.bootstrap(fit).table.loc["msy", ["lower", "upper"]].tolist() == pytest.approx([truth, truth], rel=0.03)
    assert abs(sf.retrospective(fit).mohns_rho["msy"]) < 0.02
    assert sf.project(fit, 30, catch=0).table.b_over_b_msy.iloc[-1] == pytest.approx(2, rel=1e-3)
    assert result.advice > 0
    page = sf.write_report(result, tmp_path).read_text(encoding="utf-8")
    assert "Model: toy, Schaefer." in page
    assert "A toy was fitted." in page
    assert sf.load(sf.save(fit, tmp_path / "toy.json")).to_dict() == fit.to_dict()
