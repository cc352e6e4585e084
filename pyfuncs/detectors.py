"""Recognizing the kind of detector from a channel's name."""

import re
from collections.abc import Iterable

from pyfuncs.typed import folded

ABSORBANCE = ("UV", "DAD", "PDA", "VWD", "MWD", "SPD", "СФД", "УФ")
LIQUID_DETECTORS = (
    ABSORBANCE,
    ("RID", "RI 1", "RI-101", "Refract", "Рефракт"),
    ("FLD", "RF-20", "Fluor", "Флуор"),
    ("ELSD",),
)
GAS_DETECTORS = (
    ("ПИД", "FID", "ДИП"),
    ("ДТП", "TCD", "катарометр"),
    ("ЭЗД", "ECD", "ДЭЗ"),
    ("ФИД", "PID"),
    ("ТИД", "NPD", "FTD"),
    ("ПФД", "FPD"),
)
"""The usual gas detectors, each with the abbreviations that channels' names use for it."""
GAS_RESPONSES = ("mass", "concentration", "mass", "mass", "element", "element")
"""What each of GAS_DETECTORS responds to: mass flow, concentration, or one element."""
_WORD_BREAK = re.compile(r"[\W_]+|(?<=[a-zа-яµμ\d])(?=[A-ZА-Я])")


def names_detector(channel: str, spellings: Iterable[str]) -> bool:
    """Whether a word in the channel's name starts with one of these spellings of a detector.

    >>> [names_detector(one, ["ПИД", "FID"]) for one in ("FID1A", "ПИД-1", "FrontFID", "Signal")]
    [True, True, True, False]
    """
    names = tuple(filter(None, map(folded, spellings)))
    return any(folded(word).startswith(names) for word in (channel, *_WORD_BREAK.split(channel)))


def other_detectors(own: Iterable[str], known: Iterable[Iterable[str]]) -> tuple[list[str], list[str]]:
    """All spellings of the detector that has the `own` names, and those of the rest of the `known` ones."""
    ours, theirs = list(own), list[str]()
    for spellings in map(list, known):
        is_ours = any(names_detector(name, spellings) for name in ours)
        (ours if is_ours else theirs).extend(spellings)
    return ours, theirs
