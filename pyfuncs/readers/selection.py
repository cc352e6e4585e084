"""Some of a file's runs, as in `summary.xlsx#11,15,24-30`, `batch.txt#std 5*` or `book.xlsx#Лист2!1-6`."""

import re
from collections.abc import Sequence
from dataclasses import replace
from fnmatch import fnmatchcase
from itertools import groupby
from pathlib import Path

from pyfuncs.errors import ReadError
from pyfuncs.i18n import _
from pyfuncs.readers.model import DataFile, Injection

_RANGE = re.compile(r"(\d{1,6})(?:\s*[-–—]\s*(\d{1,6}))?")
_MOST_LISTED = 40


def split_selection(path: Path) -> tuple[Path, str]:
    """The file and what follows its `#`. A file's own name may have that sign too, so the longest that exists wins."""
    text = str(path)
    for end in (len(text), *(match.start() for match in reversed(list(re.finditer("#", text))))):
        if end and _exists(text[:end]):
            return Path(text[:end]), text[end + 1 :].strip()
    return path, ""


def _exists(path: str) -> bool:
    try:
        return Path(path).exists()
    except OSError:
        return False


def is_like(name: str, pattern: str) -> bool:
    """Whether a name matches a pattern, whatever the letter case. * stands for any letters, and ? for one."""
    name, pattern = (" ".join(text.casefold().replace("\\", "/").split()) for text in (name, pattern))
    return fnmatchcase(name, pattern.replace("[", "[[]"))


def run_numbers(runs: Sequence[Injection]) -> list[int]:
    """The file's own numbers where each run has its own, and else 1, 2, 3 and so on."""
    stated = [int(run.label) for run in runs if run.label.isdecimal() and len(run.label) < 7]
    return stated if len(set(stated)) == len(runs) else list(range(1, len(runs) + 1))


def numbers_text(numbers: Sequence[int]) -> str:
    """Runs' numbers as they are typed after `#`.

    >>> numbers_text([1, 2, 3, 7, 9, 10])
    '1-3,7,9-10'
    """
    stretches = ([n for _place, n in group] for _key, group in groupby(enumerate(numbers), lambda x: x[1] - x[0]))
    return ",".join(f"{one[0]}-{one[-1]}" if one[1:] else str(one[0]) for one in stretches)


def runs_by_sample(runs: Sequence[Injection]) -> dict[str, list[int]]:
    """The numbers of each sample's runs."""
    samples: dict[str, list[int]] = {}
    for number, run in zip(run_numbers(runs), runs, strict=True):
        samples.setdefault(run.sample, []).append(number)
    return samples


def runs_text(runs: Sequence[Injection]) -> str:
    samples = list(runs_by_sample(runs).items())
    listed = [numbers_text(numbers) + (f" «{sample}»" if sample else "") for sample, numbers in samples[:_MOST_LISTED]]
    return "; ".join([*listed, "…"] if samples[_MOST_LISTED:] else listed)


def select_runs(file: DataFile, selection: str, path: str | Path) -> DataFile:
    """Commas part the numbers, ranges and samples' names. Each must match some run. The runs keep their order."""
    runs, numbers = file.injections, run_numbers(file.injections)

    def matching(term: str) -> set[int]:
        if span := _RANGE.fullmatch(term):
            first, last = int(span[1]), int(span[2] or span[1])
            is_there = min(numbers) <= first and last <= max(numbers)
            return {place for place, number in enumerate(numbers) if is_there and first <= number <= last}
        return {place for place, run in enumerate(runs) if is_like(run.sample, term) or is_like(run.label, term)}

    terms = [term.strip() for term in re.split("[,;]", selection) if term.strip()] or [selection]
    if not all(map(_RANGE.fullmatch, terms)) and matching(selection):  # a sample such as «кофеин 0,5»
        terms = [selection]
    for term in terms:
        if not matching(term):
            message = _("{path}: it has no run «{term}». Its runs are {runs}.")
            raise ReadError(message.format(path=path, term=term, runs=runs_text(runs)))
    chosen = sorted({place for term in terms for place in matching(term)})
    return replace(file, injections=tuple(replace(runs[place], label=str(numbers[place])) for place in chosen))
