"""Which of a file's channels are signals, and which of them the user means."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from pyfuncs.errors import ReadError, UnsettledError
from pyfuncs.i18n import _
from pyfuncs.readers.headings import is_service_trace
from pyfuncs.readers.model import Channel, DataFile, Injection, Refusal
from pyfuncs.readers.spectra import TIC, Ion, before_ion, has_several_ions, ion_in, ion_name, is_near_ion, is_same_ion

_NULL = -9999.0
_UNNAMED_FORMATS = ("table", "aia-cdf", "waters-arw", "metrohm")
_WITH_A_MASS_DETECTOR = ("agilent-d", "waters-raw", "thermo-raw")
"""The formats in which a run's only ordinary detector is the default channel, even beside a mass detector."""


def signals_only(file: DataFile) -> DataFile:
    """The file without its channels of pressure and temperature. A channel with null values is refused."""
    service = [one for one in file.channels if is_service_trace(one.signal_name, one.trace.unit)]
    empty = [one for one in file.channels if one not in service and _has_nulls(one)]
    reason = _("its signal has null values (−9999) in place of data. Export the chromatogram again.")
    return replace(
        file.keeping(lambda one: one not in service and one not in empty),
        refused=(*file.refused, *(Refusal(one.name, reason, one.signal_name) for one in empty)),
        left_out=tuple(dict.fromkeys((*file.left_out, *(one.signal_name for one in service)))),
    )


def _has_nulls(channel: Channel) -> bool:
    """Whether −9999 stands for missing data. A real signal that passes through it has values near it too."""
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


def _places(names: Sequence[str], wanted: str) -> list[int]:
    """The index of the one name that `wanted` equals, numbers (from 1) or starts. Empty unless there is just one."""
    ways = (
        [place for place, name in enumerate(names) if _fold(name) == _fold(wanted)],
        [place for place in range(len(names)) if str(place + 1) == wanted],
        [place for place, name in enumerate(names) if _fold(name).startswith(_fold(wanted))],
    )
    return next((found for found in ways if len(found) == 1), [])


def unsettled_channel(names: list[str], path: str | Path) -> UnsettledError:
    message = _("{path}: its channels are {names}. Choose one with --channel.")
    return UnsettledError(message.format(path=path, names=", ".join(names)), "channel", names)


def choose_name(names: list[str], wanted: str, path: str | Path) -> int:
    """The index of the name that `wanted` equals, numbers (from 1) or starts."""
    if found := _places(names, wanted):
        return found[0]
    raise unsettled_channel(names, path)


def is_total_current(name: str) -> bool:
    return TIC in name.split() or name == "BPC"


def offered_channels(file: DataFile) -> list[str]:
    """The channels to offer the user: the file's signals, and then the strongest ions of its spectra."""
    spectra = next((run.spectra() for run in file.injections if run.spectra), ())
    ions = [f"{scans.name} {ion_name(ion)}".strip() for scans in spectra[:8] for ion in scans.strongest()]
    return list(dict.fromkeys([*file.signal_names, *ions]))


def _extracted(run: Injection, wanted: Ion) -> list[Channel]:
    """The ion's chromatogram from each kind of spectra that has it, with the header of the run's total ion current."""
    totals = [one for one in run.channels if is_total_current(one.signal_name)] or run.channels
    channels = []
    for scans in run.spectra() if run.spectra else ():
        if is_same_ion(scans.precursor, wanted[:-1]) and (found := scans.of_mass(wanted[-1])):
            name = f"{scans.name} {ion_name((*scans.precursor, wanted[-1]))}".strip()
            model = next((one for one in totals if one.name == f"{scans.name} {TIC}"), totals[0])
            channel = Channel.of_scans(name, *found, "counts")
            channels.append(replace(channel, file=model.file, sha256=model.sha256, header=model.header))
    return channels


def _is_of_a_mass_detector(file: DataFile) -> bool:
    return file.has_spectra or any(one.ion or is_total_current(one.signal_name) for one in file.all_channels)


def with_ion_alone(file: DataFile, wanted: str, path: str | Path) -> DataFile:
    """If `wanted` names an ion or a transition and the file is a mass detector's, that one channel of each run."""
    ion, function = ion_in(wanted), _fold(before_ion(wanted))
    if not (wanted and _is_of_a_mass_detector(file)):
        return file
    if has_several_ions(wanted) and wanted not in file.signal_names:
        raise ReadError(_("«{text}» names several ions. Give one, as m/z 321.").format(text=wanted))
    if not ion:
        return file

    def with_ion(run: Injection) -> Injection:
        stored = [one for one in run.channels if one.ion and _fold(one.signal_name).startswith(function)]
        found = (
            [one for one in run.channels if wanted in (one.name, one.signal_name)]
            or [one for one in stored if is_near_ion(one.ion, ion, 1e-4)]
            or [one for one in stored if is_near_ion(one.ion, ion)]
            or [one for one in (_extracted(run, ion) if run.channels else ()) if _fold(one.name).startswith(function)]
        )
        return replace(run, channels=tuple(found))

    try:
        narrowed = file.with_runs(with_ion)
    except ReadError as error:
        raise ReadError(f"{path}: {wanted}: {error}") from error
    if narrowed.signal_names[1:]:
        raise unsettled_channel(narrowed.signal_names, path)
    if narrowed.signal_names:
        return narrowed
    if refusal := next((one for one in file.refused if is_near_ion(ion_in(one.signal), ion)), None):
        raise ReadError(refusal.said(path))
    message = _("{path}: it has no {ion}. It offers {names}.")
    raise ReadError(message.format(path=path, ion=wanted, names=", ".join(offered_channels(file))))


def with_channel_alone(file: DataFile, wanted: str, path: str | Path) -> DataFile:
    """The runs that have the wanted channel, each with that one alone. With several channels, one must be named."""
    for refusal in file.refused:
        if wanted and any(_fold(name).startswith(_fold(wanted)) for name in (refusal.name, refusal.signal)):
            raise ReadError(refusal.said(path))
    if (narrowed := with_ion_alone(file, wanted, path)) is file:
        chosen = {id(one) for one in _meant(file, wanted, path)}
        narrowed = file.keeping(lambda one: id(one) in chosen)
    return replace(narrowed, injections=tuple(run for run in narrowed.injections if run.channels))


def _meant(file: DataFile, wanted: str, path: str | Path) -> list[Channel]:
    channels, names = list(file.all_channels), file.signal_names
    ordinary = [one for one in channels if not (one.ion or is_total_current(one.signal_name))]
    if not file.has_signals and not names[1:]:
        return channels
    if wanted and file.has_spectra and not (_places(names, wanted) or _places([x.name for x in channels], wanted)):
        message = _('{path}: it has no channel «{name}». It offers {names}; write an ion as "m/z 321".')
        raise ReadError(message.format(path=path, name=wanted, names=", ".join(offered_channels(file))))
    if len(channels) == 1 and (not wanted or file.format in _UNNAMED_FORMATS):
        return channels
    if len(ordinary) == 1 and not wanted and file.format in _WITH_A_MASS_DETECTOR:
        return ordinary
    if of_one_run := [one for one in channels if one.signal_name != one.name == wanted]:
        return of_one_run
    if len(file.injections) == 1:  # two of its channels may share a name
        return [channels[choose_name([one.signal_name for one in channels], wanted, path)]]
    if wanted and not _places(names, wanted) and (found := _places([one.name for one in channels], wanted)):
        return [channels[found[0]]]
    name = names[choose_name(names, wanted, path)]
    return [one for one in channels if one.signal_name == name]


def choose_channels(run: DataFile, wanted: str, path: str | Path) -> list[Channel]:
    """The wanted channel of each run in the file. `wanted` is a name, its start, a number from 1, or an ion."""
    return list(with_channel_alone(run, wanted, path).all_channels)


def choose_channel(run: DataFile, wanted: str, path: str | Path) -> Channel:
    """The wanted channel of a file with one run."""
    found = choose_channels(run, wanted, path)
    return found[choose_name([one.name for one in found], "", path)]
