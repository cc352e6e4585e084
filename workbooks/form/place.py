"""A detector's position in its workbook, which decides its defined names, layer numbers and sheet titles.

The first detector has the plain ones. The second detector's names end in `_det2`, and its layers start at 201.
"""

import re
from dataclasses import dataclass, replace

from pyfuncs.limits import DETECTOR_LAYERS

_SUFFIX = re.compile(r"_det([2-9])$")
LONGEST_TAB = 31
_LONGEST_TAG = 13  # «Воспроизводимость » takes the rest


def _for_a_tab(text: str) -> str:
    return " ".join(re.sub(r"[\[\]:*?/\\'!\"]", " ", text).split())


@dataclass(frozen=True)
class Place:
    """`detectors` lists the workbook's detectors, and `index` is this one's position among them, from 0.

    With a single detector the list is empty, since the verifier chooses that detector on Ввод.
    """

    detectors: tuple[str, ...] = ()
    index: int = 0

    @property
    def is_among_others(self) -> bool:
        return len(self.detectors) > 1

    @property
    def every(self) -> list["Place"]:
        return [replace(self, index=index) for index in range(max(1, len(self.detectors)))]

    @property
    def suffix(self) -> str:
        return f"_det{self.index + 1}" if self.index else ""

    @property
    def layer_offset(self) -> int:
        return DETECTOR_LAYERS * self.index

    @property
    def detector(self) -> str:
        return self.detectors[self.index] if self.detectors else ""

    @property
    def ordinal(self) -> int:
        """This detector's number among the workbook's detectors of the same type, from 1."""
        return self.detectors[: self.index].count(self.detector) + 1

    @property
    def label(self) -> str:
        """The detector's printed name. The second detector of one type is «ПИД 2»."""
        return self.detector if self.ordinal == 1 else f"{self.detector} {self.ordinal}"

    def sheet_title(self, title: str) -> str:
        title = _for_a_tab(title)[: LONGEST_TAB - (_LONGEST_TAG + 1 if self.index else 0)].strip() or "Лист"
        if not self.index:
            return title
        tags = [_for_a_tab(one.label) for one in self.every]
        tag = tags[self.index]
        if len(tag) > _LONGEST_TAG or [one.casefold() for one in tags].count(tag.casefold()) > 1 or not tag:
            tag = f"{tag[: _LONGEST_TAG - 2].strip()} {self.index + 1}".strip()
        return f"{title} {tag}"


def split_name(name: str) -> tuple[str, int]:
    """A defined name without its detector's ending, and that detector's index.

    >>> split_name("limit_noise_det2"), split_name("serial")
    (('limit_noise', 1), ('serial', 0))
    """
    match = _SUFFIX.search(name)
    return (name[: match.start()], int(match[1]) - 1) if match else (name, 0)
