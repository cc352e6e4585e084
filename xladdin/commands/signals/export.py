"""A workbook's layers as files again."""

import re
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path, PurePosixPath

from pyfuncs.errors import MissingDataError
from pyfuncs.i18n import _
from pyfuncs.layers import Layer, Record
from pyfuncs.plots import draw_layer
from pyfuncs.writers import as_aia, as_csv
from xladdin.book.saving import already_exists, holds, write_together


def _as_png(layer: Layer, _filtered: bool) -> bytes:
    return draw_layer(layer, layer.source.file, 760, 400)


WRITERS = {"cdf": as_aia, "csv": as_csv, "png": _as_png}


def export_layers(
    record: Record, folder: Path, kind: str, numbers: Sequence[int] = (), filtered: bool = False
) -> list[Path]:
    """Write layers of the whole store as files; all layers if `numbers` is empty.

    A different file is never replaced.
    """
    record = replace(record, layers={n: layer for one in record.detectors for n, layer in one.layers.items()})
    wanted = [record.resolve(n) for n in numbers] or [
        n for n, one in sorted(record.layers.items()) if one.has_signal and not one.stand_in
    ]
    if not wanted:
        raise MissingDataError(_("The workbook has no chromatograms. Load some first."))
    files = {}
    for number in wanted:
        layer = record.layer(number)
        stem = re.sub(r"[^\w()+-]+", "_", str(PurePosixPath(layer.source.file or "layer").with_suffix("")))[:80]
        files[folder / f"{number:02}_{stem}.{kind}"] = WRITERS[kind](layer, filtered)
    for path, data in files.items():
        if path.exists() and not holds(path, data):
            raise already_exists(path)
    write_together(files)
    return list(files)
