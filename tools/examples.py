"""Follow the examples of some pages of the manual, each in an empty folder: ``python tools/examples.py PAGE...``

It needs only surplusfit, so it also runs beside a wheel. A block whose fence names a file is saved as that file.
"""

from __future__ import annotations

import doctest
import re
import shlex
import subprocess
import sys
from collections.abc import Callable, Sequence
from contextlib import chdir
from pathlib import Path
from tempfile import TemporaryDirectory

_FLAGS = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE
_MAY_DIFFER = "# your numbers may differ a little"  # the comment on an example that has sampling error
_ROUGH = doctest.register_optionflag("ROUGH")
_NUMBER = r"(\d+(?:[,.]\d+)*)"


def agrees(shown: str, printed: str) -> bool:
    """Compare exactly. A Bayesian fit may differ by sampling error, since another processor rounds differently."""
    if doctest.OutputChecker().check_output(shown, printed + "\n.", _FLAGS):
        return True
    return "Bayesian" in printed and _within_sampling_error(shown, printed)


def _within_sampling_error(shown: str, printed: str) -> bool:
    """The words must be the same. A number may differ by a quarter, and a share by five points."""
    parts = re.split(_NUMBER, " ".join(shown.split()))
    pattern = _NUMBER.join(re.escape(words).replace(r"\.\.\.", ".*?") for words in parts[::2])
    found = re.match(pattern, " ".join(printed.split()))
    if not found:
        return False
    expected, numbers = ([float(text.replace(",", "")) for text in side] for side in (parts[1::2], found.groups()))
    return all(
        abs(number - value) <= max(0.25 * value, 5 if words.startswith("%") else 0.05)
        for number, value, words in zip(numbers, expected, parts[2::2], strict=True)
    )


class _Checker(doctest.OutputChecker):
    def check_output(self, want: str, got: str, optionflags: int) -> bool:
        is_rough = bool(optionflags & _ROUGH)
        return super().check_output(want, got, optionflags) or (is_rough and _within_sampling_error(want, got))


def _python_agrees(text: str, page: Path) -> bool:
    test = doctest.DocTestParser().get_doctest(text, {"__name__": "__main__"}, page.name, str(page), 0)
    for example in test.examples:
        example.options[_ROUGH] = _MAY_DIFFER in example.source
    return not doctest.DocTestRunner(_Checker(), verbose=False, optionflags=_FLAGS).run(test).failed


def _in_a_process(words: Sequence[str]) -> str:
    command = [sys.executable, "-m", "surplusfit", *words]
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, encoding="utf-8").stdout


def follow(page: Path, run: Callable[[Sequence[str]], str] = _in_a_process) -> None:
    """Run a page's commands and its Python in the working directory, and stop if any gives other output."""
    text = page.read_text(encoding="utf-8")
    for name, content in re.findall(r"```(?:csv|toml) (\S+)\n(.*?)```", text, re.DOTALL):
        Path(name).write_text(content, encoding="utf-8")
    for block in re.findall(r"```console\n(.*?)```", text, re.DOTALL):
        for line, shown in re.findall(r"^\$ surplusfit (.*)\n((?:[^$].*\n)*)", block, re.MULTILINE):
            printed = run(shlex.split(line))
            if shown and not agrees(shown, printed):
                raise AssertionError(f"{page.name}: surplusfit {line} printed\n{printed}")
    if not _python_agrees(text, page):
        raise AssertionError(f"{page.name}: an example in Python gave other output.")


if __name__ == "__main__":
    for given in [Path(name).resolve() for name in sys.argv[1:]]:
        with TemporaryDirectory() as folder, chdir(folder):
            follow(given)
