"""Draw the figures of the manual again. ``make figures`` runs this, and the two screenshots need Chromium."""

from __future__ import annotations

import re
import shutil
from contextlib import chdir
from pathlib import Path
from tempfile import TemporaryDirectory

from PIL import Image
from playwright.sync_api import sync_playwright

import surplusfit as sf
from tests.web.serving import serving
from tools.examples import follow

DOCS = Path(__file__).parents[1] / "docs"
_SCREEN = {"width": 1000, "height": 760}


def _screenshots() -> None:
    sheet = sf.write_report(sf.assess("iberian_sardine"), "sardine").resolve().with_name("advice_sheet.html")
    with serving(Path.cwd()) as server, sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=shutil.which("chromium")).new_page(viewport=_SCREEN)
        page.goto(server.address)
        page.click("button[value=arabian_shrimp]")
        page.wait_for_selector(".charts")
        page.evaluate("scrollTo(0, 0)")
        page.screenshot(path="page.png")
        page.goto(sheet.as_uri())
        page.screenshot(path="advice_sheet.png")


def main() -> None:
    wanted = {"advice_sheet.png"}
    with TemporaryDirectory() as folder, chdir(folder):
        for page in DOCS.rglob("*.md"):
            if shown := re.findall(r"figures/(\w+\.png)", page.read_text(encoding="utf-8")):
                wanted.update(shown)
                follow(page)
        _screenshots()
        for name in wanted:
            Image.open(name).convert("RGB").quantize(128, Image.Quantize.FASTOCTREE).save(
                DOCS / "figures" / name, optimize=True
            )


if __name__ == "__main__":
    main()
