"""A script that runs a batch into the folder "out" twenty times, breaks each run, and prints their exit statuses.

Each run is a copy of this process, which saves twenty start-ups.
"""

import json
import os
import random
import resource
import sys
from pathlib import Path

import surplusfit as sf
from surplusfit.cli.app import main


def run_and_break(steps, largest_file):
    """Die at so many steps of writing, so that the moments fall where they matter on any machine."""

    def watch(event, details):
        nonlocal steps
        if event in ("os.rename", "os.mkdir", "os.remove", "shutil.rmtree") and "out" in str(details[0]):
            steps -= 1
            if steps == 0:
                os.kill(os.getpid(), 9)

    if largest_file:
        resource.setrlimit(resource.RLIMIT_FSIZE, (largest_file, largest_file))
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())
    sys.addaudithook(watch)
    main()


if __name__ == "__main__":
    sf.assess(sf.load_dataset("arabian_shrimp"), replicates=20, state_space=False)  # loads what every run needs
    chance, endings = random.Random(1), []
    for turn in range(20):
        largest_file = chance.choice([100, 3000, 20_000]) if turn % 4 == 3 else None
        steps = chance.randint(1, 9)
        if not (child := os.fork()):
            sys.exit(run_and_break(steps, largest_file))
        endings.append(os.waitstatus_to_exitcode(os.waitpid(child, 0)[1]))
        assert all(json.loads(path.read_text()) for path in Path("out").glob("stocks/*/results.json"))
    print(json.dumps(endings))
