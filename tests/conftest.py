import os
import shutil

import pytest
from hypothesis import HealthCheck, settings

import surplusfit as sf
from tests import reference, stocks

settings.register_profile(
    "quick", derandomize=True, database=None, deadline=None, max_examples=25, suppress_health_check=list(HealthCheck)
)
settings.load_profile("quick")


def _lacks_reference_data(item):
    return item.get_closest_marker("reference") is not None and not reference.FOLDER


def _fail_if_skipped(report):
    """Under SURPLUSFIT_NO_SKIPS, a missing browser or library is a failure."""
    if report.skipped and os.environ.get("SURPLUSFIT_NO_SKIPS"):
        _file, _line, reason = report.longrepr
        report.outcome = "failed"
        report.longrepr = f"SURPLUSFIT_NO_SKIPS is set. {reason}"


def pytest_collection_modifyitems(items):
    for item in items:
        if _lacks_reference_data(item):
            item.add_marker(pytest.mark.skip(reason="SURPLUSFIT_REFERENCE_DIR is not set"))


@pytest.hookimpl(wrapper=True)
def pytest_make_collect_report():
    report = yield
    _fail_if_skipped(report)
    return report


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport(item):
    report = yield
    if not _lacks_reference_data(item) and not hasattr(report, "wasxfail"):
        _fail_if_skipped(report)
    return report


@pytest.fixture(scope="module")
def browser():
    chromium = shutil.which("chromium") or shutil.which("chromium-browser")
    if not chromium:
        pytest.skip("Chromium is not installed")
    from playwright.sync_api import sync_playwright

    quiet = ["gpu", "quic", "background-networking", "component-update", "sync"]
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium, args=[f"--disable-{name}" for name in quiet])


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
