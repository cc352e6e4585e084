"""The filter and the integration settings, which hold for all of a record's layers alike."""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import replace
from itertools import chain

from pyfuncs.errors import ArgumentError
from pyfuncs.filters import Smoothing
from pyfuncs.i18n import _
from pyfuncs.layers import INTEGRATOR, REVIEWED, Layer, Record
from pyfuncs.peaks import Integration
from pyfuncs.peaks.redraw import from_vendor
from pyfuncs.peaks.undersampling import sampling_warning
from pyfuncs.replicates import found_alone, integrate_together
from xladdin.commands.signals.naming import name_peaks
from xladdin.commands.structure.plan import Plan, Role


def integrated(layer: Layer, settings: Integration) -> Layer:
    """The layer with the peaks that it has on its own, none of them named or changed by hand."""
    peaks = found_alone(layer, settings)
    if settings.source == "vendor" and layer.file_peaks:
        peaks = from_vendor(layer.file_peaks, peaks)
    properties = {key: value for key, value in layer.properties.items() if key != REVIEWED}
    return replace(layer, peaks=peaks, properties=properties, integrator=INTEGRATOR)


def earlier_layers(record: Record, numbers: Iterable[int]) -> list[int]:
    """The layers among `numbers` whose peaks an earlier release found."""
    layers = ((number, record.layers.get(number)) for number in numbers)
    return [n for n, one in layers if one and one.has_signal and not one.stand_in and one.integrator < INTEGRATOR]


def recorded_runs(record: Record, plan: Plan) -> list[int]:
    """The layers of the trial run and of the series that have a signal of their own."""
    layers = ((number, record.layers.get(number)) for number in dict.fromkeys((plan.trial, *plan.runs)))
    return [number for number, layer in layers if layer and layer.has_signal and not layer.stand_in]


def integrate_as_series(record: Record, plan: Plan) -> None:
    """Find the runs' peaks anew, name them, and integrate the named ones together. Changes made by hand stay."""
    loaded = {number for number, layer in record.layers.items() if layer.has_signal and not layer.stand_in}
    series = [[number for number in plan.layers[role] if number in loaded] for role in plan.series]
    followers = [plan.trial] if plan.trial in loaded and plan.trial not in plan.runs else []
    for number in chain(*series, followers):
        if REVIEWED not in record.layers[number].properties:
            record.layers[number] = integrated(record.layers[number], record.integration)
    name_peaks(record, plan, [])
    integrate_together(record, series, followers)


def reviewed_layers(record: Record) -> list[int]:
    return [
        number
        for number, one in sorted(record.layers.items())
        if REVIEWED in one.properties and one.has_signal and not one.stand_in
    ]


def set_processing(record: Record, smoothing: str, integration: Mapping[str, str]) -> bool:
    """Enter the settings, given as a person types them. Returns whether the peaks must be found anew."""
    wanted = record.integration.changed(integration)
    is_new = wanted != record.integration
    if is_new:
        record.integration = wanted
        record.note("integration", value=wanted.title)
    if smoothing and (chosen := Smoothing.parse(smoothing)) != record.smoothing:
        record.smoothing = chosen
        record.note("filter", value=chosen.title if chosen else "нет")
    if record.smoothing and wanted.source == "vendor":
        raise ArgumentError(
            _(
                "A filter cannot be combined with the vendor's peak table: it would lower the noise but not touch "
                "those peaks. Choose one or the other."
            )
        )
    return is_new


def process(record: Record, plan: Plan, fresh: Collection[int], anew: bool, warnings: list[str]) -> None:
    """Bring the layers into line with the settings. The `fresh` ones come with peaks found by the defaults."""
    if anew and (numbers := reviewed_layers(record)):
        message = _("The peaks were found anew, so the changes made by hand are undone: {layers}.")
        warnings.append(message.format(layers=record.titles(numbers)))
    peakless = plan.numbers(lambda role: not role.has_control_peak)
    optional = peakless + plan.layers[Role.REFERENCE] if plan.procedure else peakless
    not_runs = peakless if plan.procedure else []
    for number, layer in record.layers.items():
        try:
            if not layer.has_signal and (record.smoothing or number in not_runs):
                raise ArgumentError(_("a table of results has no signal to filter or to measure noise on."))
            if not layer.has_signal:
                continue
            if (anew and number not in fresh) or (number in fresh and record.integration != Integration()):
                if record.integration.source == "vendor" and not (
                    layer.file_peaks or layer.stand_in or number in optional
                ):
                    raise ArgumentError(
                        _("its file has no peak table from the instrument's software. Use xlchrom's own integration.")
                    )
                layer = integrated(layer, record.integration)
            is_run = number in fresh and number not in not_runs
            if is_run and (coarse := sampling_warning(layer.unfiltered, found_alone(layer, record.integration))):
                warnings.append(f"{record.where(number)}: {coarse}")
            if layer.smoothing != record.smoothing:
                layer = replace(layer, smoothing=record.smoothing)
                len(layer.trace)  # a filter too long for the record is refused now, not by a cell later
        except ArgumentError as error:
            raise ArgumentError(f"{record.where(number)}: {error}") from None
        record.layers[number] = layer
