"""What the names of files, folders and samples say. They count only where the signals and their times cannot tell."""

import re
from collections import Counter
from collections.abc import Sequence
from pathlib import Path

from pyfuncs.roles import BLANK_WORDS, Role
from xladdin.commands.folder.contents import Recording

FEWEST = 3
"""The fewest runs that make a series, or that establish a way of naming files."""
BLANK = BLANK_WORDS
OTHER_WORK = r"wash|rins|flush|purg|промыв|promyv|отмыв|warm|прогрев|progrev|equilib|кондиц|abort|прерв"
_LATER = r"повтор(?!яем)|povtor|repeat(?!ab)|после|позж|later|\bвтор|second|сут|\bд(ень|ня)|\bday|час|hour|вечер|even"
_AFTER_OTHER_WORK = re.compile(rf"(\b(?:после|до|перед|без|after|before)\b[^/]{{0,20}}?)(?:{BLANK}|{OTHER_WORK})")
"""Matches phrases such as «после промывки» (after a wash), which do not name a wash or a blank."""
_DATE_AND_TIME = re.compile(r"\d{2,4}[-._]?\d\d[-._]?\d{2,4}[ _tT-]{1,3}\d\d[-._:]?\d\d(?:[-._:]?\d\d)?")


def _words(path: Path, sample: str = "") -> str:
    """The path and the sample as words, with digits and underscores split off so that patterns match whole words."""
    text = f"{path.with_suffix('')} {sample}".casefold().replace("_", " ")
    text = _AFTER_OTHER_WORK.sub(lambda match: match[1], text)
    return re.sub(r"(?<=\d)(?=[^\W\d])|(?<=[^\W\d])(?=\d)", " ", text)


def path_says(path: Path, pattern: str) -> bool:
    return bool(pattern and re.search(pattern, _words(path)))


def says(one: Recording, pattern: str) -> bool:
    return bool(pattern and re.search(pattern, _words(one.path, one.layer.source.sample)))


def called(recordings: Sequence[Recording], pattern: str, among: Sequence[Recording]) -> list[Recording]:
    """The recordings whose names match. None if most of the runs `among` match too, as through their folder's name."""
    is_common = len(among) >= FEWEST and 2 * sum(says(one, pattern) for one in among) > len(among)
    return [] if is_common else [one for one in recordings if says(one, pattern)]


def is_plainly_later(group: Sequence[Recording], other: Sequence[Recording], role: Role) -> bool:
    """Whether the group is named as the later series, and the other group has no name that may mean the same.

    «10 повторов» are ten replicates as likely as a repeat, and so are the files «повтор 1», «повтор 2».
    """
    numbered = rf"({role.hints}) ?\d+$"
    is_called = all(says(one, role.hints) for one in group)
    is_a_count = all(
        path_says(one.path, numbered) and not path_says(one.path.parent / "x", role.hints) for one in group
    )
    is_sure = not is_a_count or all(says(one, Role.SERIES.hints) for one in other)
    return is_called and is_sure and not any(says(one, f"{role.hints}|{_LATER}") for one in other)


def family(one: Recording) -> object:
    """A key that the files of one sequence share: the folder, and the name without its time and last number."""
    return one.path.parent, re.sub(r"\d+(?=\D*$)", "", _DATE_AND_TIME.sub("", one.path.stem.casefold()))


def kind_of_name(path: Path) -> object:
    return path.parent, re.sub(r"[\W\d_]+", "", path.stem.casefold())


def usual_name(group: Sequence[Recording]) -> object:
    """The name that most of the group's files have, numbers aside. None if there is no such name."""
    name, count = Counter(kind_of_name(one.path) for one in group).most_common(1)[0]
    return name if 2 * count > len(group) and count >= min(FEWEST, len(group)) else None


def is_named_like(path: Path, group: Sequence[Recording]) -> bool:
    return kind_of_name(path) == usual_name(group)


def strangers(group: Sequence[Recording]) -> list[Recording]:
    """The recordings that are named unlike the rest, where most of the group are named alike."""
    return [one for one in group if not is_named_like(one.path, group)] if usual_name(group) else []
