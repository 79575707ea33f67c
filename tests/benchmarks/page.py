"""How long the page takes from the press of its button to the verdict, against the same warm call in Python."""

import shutil
import time
from functools import partial
from tempfile import TemporaryDirectory

from playwright.sync_api import sync_playwright

import surplusfit as sf
from tests.benchmarks.measure import report, seconds
from tests.web.serving import PATIENCE, serving


def _until_the_verdict(page, number):
    start = time.perf_counter()
    page.click("#run")
    page.wait_for_function(f"() => document.querySelector('article h3')?.textContent.startsWith('Run {number} ')")
    taken = time.perf_counter() - start
    page.wait_for_selector("#folder")
    return taken


def main():
    with TemporaryDirectory() as folder, serving(folder) as server, sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        page = browser.new_page(bypass_csp=True)
        page.set_default_timeout(1000 * PATIENCE)
        for name in ("iberian_sardine", "arabian_shrimp", "bluefish_simulated"):
            page.goto(server.address)
            page.click(f"button[value={name}]")
            _first, *later = [_until_the_verdict(page, number) for number in (1, 2, 3)]
            in_python = seconds(partial(sf.assess, sf.load_dataset(name)), repeats=2)
            report(f"{name}: the verdict on the page", min(later), "s")
            report("  over the warm call", min(later) / in_python, most=2)
