"""The record of each release: its public surface, and an archive of what users could store with it."""

import json
import pickle
import zipfile
from functools import cached_property
from pathlib import Path
from tempfile import TemporaryDirectory

import surplusfit as sf

# The commands that wrote the archives' folders. An entry may be added, but never changed.
OUT_RUNS = {
    "assess": "assess arabian_shrimp --natural-mortality 0.4 --replicates 100 --no-state-space",
    "dcac": "dcac widow_rockfish --natural-mortality 0.15 --depletion-change 0.6",
    "fit": "fit arabian_shrimp --replicates 100",
    "catch-only": "catch-only widow_rockfish --resilience low --draws 2000",
}
BATCH_OPTIONS = ("--natural-mortality", 0.2, "--replicates", 100, "--jobs", 1)


class Release:
    """One release's record, which lies in the folder that is named after its version.

    The archive holds these files:

    - ``pickles/NAME.pickle`` and ``saved/NAME.json`` are one thing, as pickle and ``save`` wrote it.
    - ``pickles/NAME.json`` is what it held, ``pickles/NAME.bootstrap.json`` has a fit's intervals, and
      ``pickles/NAME.fit.json`` has the estimates and intervals that a model gave.
    - ``folders/`` has what the commands wrote, and ``runs/`` has run files with their data and their results.
    """

    def __init__(self, version):
        self.version = version
        self.folder = Path(__file__).parent / version
        self.archive = self.folder / "stored.zip"

    def __str__(self):
        return self.version

    @cached_property
    def surface(self):
        return json.loads((self.folder / "surface.json").read_text(encoding="utf-8"))

    @cached_property
    def files(self):
        with zipfile.ZipFile(self.archive) as archive:
            return {name: archive.read(name) for name in archive.namelist()}

    def names(self, form):
        """Return the names of the things that are stored in a form, which is "pickle" or "saved"."""
        paths = [Path(file) for file in self.files]
        return [path.stem for path in paths if path.as_posix() == _file_of(path.stem, form)]

    def content(self, name, form):
        """Return the bytes of a stored thing."""
        return self.files[_file_of(name, form)]

    def open(self, name, form="pickle"):
        """Open a stored thing with today's package."""
        if form == "pickle":
            return pickle.loads(self.content(name, form))
        with TemporaryDirectory() as folder:
            path = Path(folder, "saved.json")
            path.write_bytes(self.content(name, form))
            return sf.load(path)

    def recorded(self, name):
        """Return the data that the release recorded under a name, or None if it recorded none."""
        content = self.files.get(f"pickles/{name}.json")
        return None if content is None else json.loads(content)

    def has_folder(self, folder):
        return any(file.startswith(f"{folder}/") for file in self.files)

    def extract(self, folder, target):
        """Write one folder of the archive into ``target``, and return its path there."""
        for file, content in self.files.items():
            if file.startswith(f"{folder}/"):
                path = target / file
                path.parent.mkdir(parents=True, exist_ok=True)
                path.write_bytes(content)
        return target / folder


def _file_of(name, form):
    return {"pickle": f"pickles/{name}.pickle", "saved": f"saved/{name}.json"}[form]


RELEASES = [
    Release("0.1.0"),  # commit 0781811
    Release("0.2.0"),  # commit 639ea4c
]
