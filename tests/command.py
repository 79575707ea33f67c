"""Running the command line, in this process or in its own."""

import json
import subprocess
import sys

from typer.testing import CliRunner

from surplusfit.cli.app import app


def run(*words, stdin=None):
    return CliRunner().invoke(app, list(map(str, words)), input=stdin, catch_exceptions=False, prog_name="surplusfit")


def run_json(*words, stdin=None):
    def refuse(constant):
        raise AssertionError(f"{constant} is not strict JSON")

    result = run(*words, "--json", stdin=stdin)
    assert result.exit_code == 0, result.stderr
    return json.loads(result.stdout, parse_constant=refuse)


def process(*words):
    return [sys.executable, "-m", "surplusfit", *map(str, words)]


def run_apart(*words, **options):
    return subprocess.run(process(*words), capture_output=True, text=True, timeout=300, check=False, **options)
