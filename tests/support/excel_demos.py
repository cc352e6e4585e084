"""Each procedure's demo, made once for all the tests of the Excel host."""

import tempfile
from functools import cache
from pathlib import Path

from xladdin.jobs.demo import run_demo


@cache
def _demo(procedure):
    with tempfile.TemporaryDirectory() as folder:
        return run_demo(Path(folder), procedure).path.read_bytes()


def demo_book(folder, procedure):
    folder.mkdir(parents=True, exist_ok=True)
    (path := folder / f"demo-{procedure}.xlsx").write_bytes(_demo(procedure))
    return path
