"""The lines above a table of results, where a vendor's report says which run, channel or component the table is of."""

import re
from collections.abc import Mapping
from itertools import pairwise

from pyfuncs.readers.grid import SPACES, split_cells

Title = Mapping[str, str]
"""The fields that a title states, out of: sample, injected, file, detector, component, volume."""

_FIELDS = {
    "sample": r"sample( name)?|injection name|проба|образец|имя пробы|название пробы",
    "injected": r"inject(ed|ion date(/time)?)|(date )?acquired|data acquisition time|дата (и время )?(ввода|анализа)",
    "file": r"(raw )?data ?file( name)?|файл|хроматограмма",
    "detector": r"signal( \d+)?|channel( name)?|detector|канал|детектор",
    "component": r"by component|compound( name)?|component|peak name|компонент|вещество",
    "volume": r"inj(ection|\.)? volume|объ[её]м пробы",
}


def read_title(lines: list[str], delimiter: str) -> Title:
    """A field's value is the next filled cell, or what follows the colon in its own. The last one stated wins."""
    found: dict[str, str] = {}
    for line in lines:
        cells = [line[:2000]] if delimiter == SPACES else list(filter(None, split_cells(line[:2000], delimiter)))
        own: dict[str, str] = {}
        for cell, following in pairwise([*cells, ""]):
            name, colon, value = cell.partition(":")
            value = value.strip() or ("" if following.endswith(":") else following)
            is_field = bool(colon) or len(cells) == 2 or name == "By Component"
            for key, pattern in _FIELDS.items():
                if is_field and value and re.fullmatch(pattern, name.strip(), re.IGNORECASE):
                    own.setdefault(key, value.partition(",")[0].strip() if key == "detector" else value)
        found |= own
    return found
