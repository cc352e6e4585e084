"""Which of a file's channels are signals, and which of them the user means."""

from collections import Counter
from dataclasses import replace
from pathlib import Path

import numpy as np

from pyfuncs.errors import ReadError, UnsettledError
from pyfuncs.i18n import _
from pyfuncs.readers.headings import is_service_trace
from pyfuncs.readers.model import Channel, Refusal, Run

_NULL = -9999.0
_UNNAMED_FORMATS = ("table", "aia-cdf", "waters-arw")


def signals_only(run: Run) -> Run:
    """Without pressures and temperatures. A channel with null values is refused."""
    channels = [one for one in run.channels if not is_service_trace(one.signal_name, one.trace.unit)]
    reason = _("its signal has null values (−9999) in place of data. Export the chromatogram again.")
    empty = [one for one in channels if _has_nulls(one)]
    refused = (*run.refused, *(Refusal(one.name, reason, one.signal_name) for one in empty))
    return replace(run, channels=tuple(one for one in channels if one not in empty), refused=refused)


def _has_nulls(channel: Channel) -> bool:
    """A real signal may pass through −9999, but then it has values near that too."""
    is_null = channel.trace.signal == _NULL
    if not is_null.any():
        return False
    others = channel.trace.signal[~is_null]
    return not others.size or bool(np.abs(others - _NULL).min() > np.abs(np.diff(others)).max(initial=0))


def _fold(name: str) -> str:
    return name.casefold().replace(" ", "").removesuffix(".ch")


def is_called(name: str, wanted: str) -> bool:
    """Whether a file's only channel may be the wanted one."""
    return name == "signal" or wanted == "1" or _fold(wanted) in _fold(name)


def choose_name(names: list[str], wanted: str, path: str | Path) -> int:
    """The place of the one with that name, the start of it, or that number (from 1)."""
    for found in (
        [place for place, name in enumerate(names) if _fold(name) == _fold(wanted)],
        [place for place in range(len(names)) if str(place + 1) == wanted],
        [place for place, name in enumerate(names) if _fold(name).startswith(_fold(wanted))],
    ):
        if len(found) == 1:
            return found[0]
    message = _("{path}: its channels are {names}. Choose one with --channel.")
    raise UnsettledError(message.format(path=path, names=", ".join(names)), "channel", names)


def choose_channels(run: Run, wanted: str, path: str | Path) -> list[Channel]:
    """The wanted channel of each injection in the file. With several channels, one must be named."""
    for refusal in run.refused:
        is_meant = wanted and any(_fold(name).startswith(_fold(wanted)) for name in (refusal.name, refusal.signal))
        if is_meant:
            raise ReadError(refusal.said(path))
    if len(run.channels) == 1 and (not wanted or run.format in _UNNAMED_FORMATS):
        return list(run.channels)
    if whole := [one for one in run.channels if one.member and one.signal_name != one.name == wanted]:
        return whole
    if len({one.member and one.member.key for one in run.channels}) == 1:
        return [run.channels[choose_name([one.signal_name for one in run.channels], wanted, path)]]
    names = list(Counter(one.signal_name for one in run.channels))
    chosen = names[choose_name(names, wanted, path)]
    return [one for one in run.channels if one.signal_name == chosen]


def choose_channel(run: Run, wanted: str, path: str | Path) -> Channel:
    """The same of a file with one injection."""
    found = choose_channels(run, wanted, path)
    return found[choose_name([one.name for one in found], "", path)]
