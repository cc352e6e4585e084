"""From instrument files to a record's layers."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from datetime import timedelta
from pathlib import Path

from pyfuncs.errors import ArgumentError, UnitError
from pyfuncs.i18n import _
from pyfuncs.layers import IF_DAY_FIRST, IF_MONTH_FIRST, LONGEST_SCAN_STEP, Layer, Record, Source
from pyfuncs.limits import MAX_LAYER
from pyfuncs.peaks import Integration
from pyfuncs.readers import DataFile, Injection, ReadOptions, is_called, read_run
from pyfuncs.readers.channels import (
    is_total_current,
    offered_channels,
    unsettled_channel,
    with_channel_alone,
)
from pyfuncs.readers.dates import read_stamp
from pyfuncs.readers.paths import expand
from pyfuncs.readers.spectra import ion_in
from pyfuncs.replicates import found_alone
from pyfuncs.typed import to_serial
from pyfuncs.units import same_unit
from xladdin.commands.signals.channels import OwnChannel
from xladdin.commands.structure.plan import Plan, Role


@dataclass(frozen=True)
class LoadOptions:
    """How to load files. `unit` is the unit of files that state none; files that state another are converted to it."""

    channel: str = ""
    unit: str = ""
    reading: ReadOptions = field(default_factory=ReadOptions)
    own: OwnChannel = field(default_factory=OwnChannel)
    """Chooses the channel when no `channel` is named."""
    asks_for_ion: bool = False
    """Whether to ask for the ion of a file with mass spectra. Otherwise its total current serves, with a warning."""

    def settled(self, option: str, answer: str) -> "LoadOptions":
        """These options with an UnsettledError's question answered."""
        if option == "channel":
            return replace(self, channel=answer)
        if option == "sheet":
            return replace(self, reading=replace(self.reading, sheet=answer))
        if option == "date_order":
            return replace(self, reading=replace(self.reading, day_first=answer == "dmy"))
        reading = (
            replace(self.reading, decimal=answer) if option == "decimal" else replace(self.reading, time_unit=answer)
        )
        return replace(self, reading=reading)


RunChooser = Callable[[DataFile, Path], DataFile]
"""Narrows a file to the runs that the user wants."""


def read_layers(
    patterns: Iterable[str | Path], options: LoadOptions, warnings: list[str], choose: RunChooser | None = None
) -> list[Layer]:
    """Read and integrate the runs. They are in order of injection if every file has its time, else of name."""
    layers = []
    for path in expand(patterns):
        file = read_run(path, options.reading)
        warnings += file.warnings
        layers += layers_of(choose(file, path) if choose else file, path, options, warnings)
    return in_order(layers if options.channel else _without_other_detectors(layers, options.own))


def _without_other_detectors(layers: list[Layer], own: OwnChannel) -> list[Layer]:
    """Drop other detectors' layers, where each channel is a file. A single stray file stays, for the rules to find."""
    ours = {one.source.injected for one in layers if own.is_ours(one.source.channel)}
    theirs = [one for one in layers if own.is_anothers(one.source.channel)] if ours else []
    is_side_by_side = 2 * len(theirs) >= len(layers) or all(one.source.injected in ours - {None} for one in theirs)
    return [one for one in layers if not (is_side_by_side and one in theirs)]


def files_of_detector(patterns: Iterable[str | Path], options: LoadOptions, is_first: bool) -> list[Path]:
    """This detector's files among those given to no detector.

    A file that does not say whose it is goes to the first.
    """
    found = []
    for path in expand(patterns):
        names = read_run(path, options.reading).signal_names
        is_left = options.own.leaves_to_others(names) and not (options.channel and names[1:])
        if not is_left and (is_first or names[1:] or any(map(options.own.is_ours, names))):
            found.append(path)
    return found


def in_order(layers: list[Layer]) -> list[Layer]:
    moments = [layer.source.injected for layer in on_one_clock(layers) if layer.source.injected]
    if len(moments) < len(layers):
        return layers
    return [layers[place] for place in sorted(range(len(layers)), key=moments.__getitem__)]


def on_one_clock(layers: Sequence[Layer]) -> list[Layer]:
    """Convert the injection times that state a UTC offset to one zone: that of the earliest which is not in UTC.

    Otherwise a change to summer time, or a second export in UTC, would be counted into the hours between series.
    """
    zoned = [(x.source.injected, x.source.header.utc_offset_h) for x in layers]
    stated = [(moment, offset_h) for moment, offset_h in zoned if moment and offset_h]
    zone_h = min(stated)[1] if stated else 0.0

    def moved(layer: Layer) -> Layer:
        source, offset_h = layer.source, layer.source.header.utc_offset_h
        if source.injected is None or offset_h is None or offset_h == zone_h:
            return layer
        injected, header = (
            source.injected + timedelta(hours=zone_h - offset_h),
            replace(source.header, utc_offset_h=zone_h),
        )
        return replace(layer, source=replace(source, injected=injected, header=header))

    return list(map(moved, layers))


def _layer_of(file: DataFile, run: Injection) -> Layer:
    channel = run.channels[0]
    name = channel.signal_name if file.has_signals else channel.name
    source = Source(
        channel.file, channel.sha256, file.format, name, run.sample, run.injected, file.simulated, channel.header
    )
    keys = (IF_DAY_FIRST, IF_MONTH_FIRST)
    readings = ((key, read_stamp(run.unsettled_date, key == IF_DAY_FIRST).moment) for key in keys)
    properties = {key: to_serial(moment) for key, moment in readings if moment}
    if channel.scan_steps_s:
        properties[LONGEST_SCAN_STEP] = channel.scan_steps_s[1]
    peaks = () if file.has_signals else channel.file_peaks
    return Layer(channel.trace, channel.trace.unit, source, peaks, channel.file_peaks, properties)


def _wanted_channel(file: DataFile, path: Path, options: LoadOptions) -> str:
    names, usual = file.signal_names, options.own.usual
    if options.channel:
        return options.channel
    if file.has_spectra and ion_in(usual):
        return usual
    own = options.own.among(names)
    is_settled = bool(own) and (own == usual or not is_total_current(own))
    if file.has_spectra and options.asks_for_ion and not is_settled:
        raise unsettled_channel(offered_channels(file), path)
    return own if names[1:] else ""


def _channel_warnings(file: DataFile, chosen: DataFile, wanted: str) -> Iterator[str]:
    name = chosen.signal_names[0]
    yield from (f"{name}: {warning}" for channel in chosen.channels for warning in channel.warnings)
    if file.format in ("aia-cdf", "waters-arw") and not (file.has_spectra or is_called(name, wanted)):
        message = _("its only channel is «{name}», not «{wanted}». Check that it is the right file.")
        yield message.format(name=name, wanted=wanted)
    if file.has_spectra and not wanted:
        yield _('its channel «{name}» is used. For one ion of its spectra, give --channel "m/z 321".').format(name=name)
    lacking = len(file.injections) - len(chosen.injections)
    if lacking and wanted not in (one.name for one in chosen.channels if one.name != name):
        yield _("{count} of its runs have no channel «{name}», and are left out.").format(count=lacking, name=name)


def layers_of(file: DataFile, path: Path, options: LoadOptions, warnings: list[str]) -> list[Layer]:
    """A layer for each run in the file, with its peaks found."""
    unit, wanted = options.unit.strip(), _wanted_channel(file, path, options)
    chosen = with_channel_alone(file, wanted, path)
    warnings += dict.fromkeys(f"{path}: {warning}" for warning in _channel_warnings(file, chosen, wanted))
    layers = [_layer_of(chosen, run) for run in chosen.injections]
    if unit and not (file.has_signals or layers[0].unit):
        warnings.append(_("{path}: its areas are taken to be in {unit}·s.").format(path=path, unit=unit))
    try:
        layers = [layer.in_unit(unit) for layer in layers] if unit else layers
    except UnitError as error:
        raise UnitError(f"{path}: {error} " + _("Leave out --unit, or give a unit of the same kind.")) from None
    return [replace(one, peaks=found_alone(one, Integration())) if one.has_signal else one for one in layers]


def put_layers(record: Record, first: int, layers: Sequence[Layer]) -> None:
    """Fill layers from `first` on."""
    if not 1 <= first <= MAX_LAYER + 1 - len(layers):
        raise ArgumentError(_("Layers count from 1 to {limit}. Choose another layer.").format(limit=MAX_LAYER))
    for number, layer in enumerate(layers, first):
        _put(record, number, layer)


def fill_role(record: Record, plan: Plan, role: Role, layers: Sequence[Layer]) -> None:
    """Make these the role's only layers, so that no run of an older series is left behind."""
    if not (numbers := plan.layers.get(role)):
        message = _("The procedure {procedure} has no place for {role}. Leave those files out.")
        raise ArgumentError(message.format(procedure=plan.procedure, role=role.title))
    if len(layers) > len(numbers) and len({one.source.file for one in layers}) == 1:
        message = _(
            "{file} has {count} runs, and {role} holds {most}. Choose some by number or by sample, "
            "as in {file}#1-{most}. `xlchrom read` lists them."
        )
        raise ArgumentError(
            message.format(file=layers[0].source.file, count=len(layers), role=role.title, most=len(numbers))
        )
    if len(layers) > len(numbers):
        raise ArgumentError(
            _("{count} files were given for {role}, which holds {most}: {files}. Give fewer.").format(
                count=len(layers), role=role.title, most=len(numbers), files=", ".join(x.source.file for x in layers)
            )
        )
    for number, layer in zip(numbers, layers, strict=False):
        _put(record, number, layer)
    for number in numbers[len(layers) :]:
        if old := record.layers.pop(number, None):
            record.note("remove", number, file=old.source.file, sha256=old.source.sha256)


def _put(record: Record, number: int, layer: Layer) -> None:
    old = record.layers.get(number)
    record.layers[number] = replace(layer)  # its own object: one file may fill two layers
    if old and not old.stand_in:
        record.note("replace", number, old_file=old.source.file)
    else:
        record.note("load", number)


def check_units(record: Record, plan: Plan, warnings: list[str]) -> None:
    """Check that the layers share one unit, since our templates divide one layer's noise by another's area.

    A table of results is converted to the signals' unit, since programs print peaks in a smaller one.
    """
    signals = [
        layer
        for number, layer in sorted(record.layers.items())
        if layer.has_signal and number not in plan.layers[Role.REFERENCE]
    ]
    for number, layer in record.layers.items():
        if signals and layer.unit and not (layer.has_signal or same_unit(layer.unit, signals[0].unit)):
            with suppress(UnitError):
                record.layers[number] = layer.in_unit(signals[0].unit)
    planned = {number for role in plan.layers if role is not Role.REFERENCE for number in plan.layers[role]}
    layers = [
        (n, x) for n, x in sorted(record.layers.items()) if not x.stand_in and (n in planned or not plan.procedure)
    ]
    for number, layer in layers:
        first_number, first = layers[0]
        if not same_unit(layer.unit, first.unit):
            problem = _(
                "{layer} is in «{unit}», but {other} ({other_file}) is in «{other_unit}». "
                "Check the files and the channel, or bring all to one unit with --unit."
            ).format(
                layer=record.where(number),
                unit=layer.unit or _("no stated unit"),
                other=record.title(first_number),
                other_file=first.source.file,
                other_unit=first.unit or _("no stated unit"),
            )
            if plan.procedure:
                raise UnitError(problem)
            warnings.append(problem)
            return
    if layers and not layers[0][1].unit:
        warnings.append(_("The files state no signal unit, so the sheets print «усл. ед.». Name it with --unit."))
