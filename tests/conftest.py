import os

import pytest
from hypothesis import HealthCheck, settings

import surplusfit as sf
from tests import stocks

settings.register_profile(
    "quick", derandomize=True, database=None, deadline=None, max_examples=25, suppress_health_check=list(HealthCheck)
)
settings.load_profile("quick")


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport(item, call):
    report = yield
    if report.skipped and os.environ.get("SURPLUSFIT_NO_SKIPS"):
        report.outcome = "failed"
    return report


@pytest.fixture(scope="session")
def shrimp():
    return sf.load_dataset("arabian_shrimp")


@pytest.fixture(scope="session")
def noisy():
    return stocks.contrasted(observation_error=0.1)


@pytest.fixture(scope="session")
def good_fit(noisy):
    return sf.ObservationErrorModel(noisy).fit()


@pytest.fixture(scope="session")
def exact_fit():
    return sf.ObservationErrorModel(stocks.contrasted()).fit()


@pytest.fixture(scope="session")
def assessment(noisy):
    return sf.assess(noisy, natural_mortality=0.2, replicates=300)
