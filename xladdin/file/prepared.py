"""The shipped templates' formulas, rewritten for formualizer when the templates are built and not at every start."""

import gzip
import hashlib
import json
import zlib
from contextlib import suppress
from functools import cache
from pathlib import Path

import workbooks
from pyfuncs.functions import FUNCTIONS

FILE = Path(workbooks.__file__).with_name("templates") / "prepared.json.gz"
Shapes = dict[str, dict[str, str]]
"""By sheet, then by formula."""

_SOURCES = ("rewrite", "formula_text", "formula_names", "mends")


def _stamp() -> str:
    """Of all that decides how a formula is rewritten."""
    texts = [Path(__file__).with_name(f"{name}.py").read_text(encoding="utf-8") for name in _SOURCES]
    kinds = [(name, [one.kind.name for one in function.parameters]) for name, function in sorted(FUNCTIONS.items())]
    return hashlib.sha256(repr((texts, kinds)).encode()).hexdigest()


def packed(shapes: Shapes) -> bytes:
    return gzip.compress(json.dumps([_stamp(), shapes], ensure_ascii=False).encode(), mtime=0)


@cache
def load() -> Shapes:
    """Nothing, if the file is absent, damaged or stale."""
    with suppress(OSError, ValueError, EOFError, zlib.error):
        stamp, shapes = json.loads(gzip.decompress(FILE.read_bytes()))
        return dict(shapes) if stamp == _stamp() else {}
    return {}
