"""Every module of the released main still imports under its released path."""

import subprocess
import sys

from tests.support.needs import ROOT

SCRIPT = """
import importlib, sys
for name in sys.argv[1:]:
    importlib.import_module(name)
from xladdin import closed, stored
from xladdin.year import job
from xladdin.terminal.output import say
import xladdin.jobs.operations
print(closed is xladdin.jobs.operations, stored.__name__, job.Job.__name__)
"""


def test_released_import_paths_give_the_very_modules():
    names = [name for path in (ROOT / "tests/fixtures").glob("*/modules.txt") for name in path.read_text().split()]
    done = subprocess.run([sys.executable, "-c", SCRIPT, *names], cwd=ROOT, capture_output=True, text=True)
    assert (done.stdout, done.stderr) == ("True xladdin.book.record Job\n", "")
