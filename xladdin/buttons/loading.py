"""The buttons that load chromatograms and name the control peak."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from pyfuncs.errors import ArgumentError, MissingDataError, UnsettledError
from pyfuncs.i18n import N_, _
from pyfuncs.layers import IF_DAY_FIRST, Layer
from pyfuncs.limits import MAX_LAYER
from pyfuncs.peaks.naming import PeakName
from pyfuncs.typed import from_serial
from pyfuncs.units import same_unit
from xladdin.book import Book, value_of
from xladdin.book.record import read_record
from xladdin.buttons.desk import Bench, CancelledError
from xladdin.commands.filling import Filling, fill, fill_or_undo, peak_name_cells
from xladdin.commands.loading import LoadOptions, read_layers
from xladdin.commands.plan import Plan, Role

_MOST_PEAKS_OFFERED = 40
_QUESTIONS = {
    "channel": N_("The files have several channels. Which is the detector under verification?"),
    "time_unit": N_("The file does not say what its time column is in. Choose the unit."),
    "decimal": N_("The file's numbers can be read two ways. Which mark is the decimal one?"),
}
_ANSWERS = {"s": N_("seconds"), "min": N_("minutes"), ",": N_("the comma"), ".": N_("the point")}


def load_role(bench: Bench, role: Role, from_folder: bool = False) -> None:
    book = bench.book()
    numbers = Plan.of(book).layers[role]
    _agree_to_replace(bench, book, numbers)
    title = _("Load: {role}").format(role=role.title)
    paths = [bench.folder(title)] if from_folder else bench.files(title, many=len(numbers) > 1)
    layers, warnings = _read(bench, book, paths, numbers)
    _load(bench, book, Filling(roles={role: layers}), warnings, numbers[: len(layers)], role is not Role.NOISE)


def load_layers(bench: Bench) -> None:
    book = bench.book()
    text = bench.ask(_("Load into layers from number:"), str(max(read_record(book).layers, default=0) + 1))
    if not (text.isdecimal() and len(text) < 9 and 1 <= int(text) <= MAX_LAYER):
        raise ArgumentError(_("Layers count from 1 to {limit}. Choose another layer.").format(limit=MAX_LAYER))
    layers, warnings = _read(bench, book, bench.files(_("Load chromatograms"), many=True), [])
    numbers = range(int(text), int(text) + len(layers))
    _agree_to_replace(bench, book, numbers)
    _load(bench, book, Filling(layers=[(numbers[0], layers)]), warnings, numbers, False)


def _agree_to_replace(bench: Bench, book: Book, numbers: Sequence[int]) -> None:
    layers = read_record(book).layers
    if filled := [number for number in numbers if number in layers and not layers[number].stand_in]:
        files = "\n".join(f"{number}: {layers[number].source.file}" for number in filled[:12])
        bench.agree(_("These layers are already loaded:\n{files}\n\nReplace them?").format(files=files))


def _read(bench: Bench, book: Book, paths: list[Path], replaced: Sequence[int]) -> tuple[list[Layer], list[str]]:
    """Read the files, asking whatever they leave open."""
    options = LoadOptions()
    others = [x for n, x in sorted(read_record(book).layers.items()) if n not in replaced and not x.stand_in]
    for _question in range(len(_QUESTIONS) + 3):
        warnings: list[str] = []
        try:
            layers = read_layers(paths, options, warnings)
        except UnsettledError as error:
            if error.option == "channel" and options.channel:  # the files differ in their channels
                raise
            labels = [answer if error.option == "channel" else _(_ANSWERS[answer]) for answer in error.answers]
            answer = error.answers[bench.choose(_(_QUESTIONS[error.option]), labels)]
            options = options.settled(error.option, answer)
            continue
        days = [float(layer.properties[IF_DAY_FIRST]) for layer in layers if IF_DAY_FIRST in layer.properties]
        if options.reading.day_first is None and days:
            date = f"«{from_serial(days[0]):%d/%m/%Y}»"
            question = _("What comes first in the files' dates, such as {date}?").format(date=date)
            day_first = bench.choose(question, [_("the day"), _("the month")]) == 0
            options = replace(options, reading=replace(options.reading, day_first=day_first))
            continue
        unit = options.unit or _unit_wanted(bench, layers, others)
        if unit == options.unit:
            break
        options = replace(options, unit=unit)
    return layers, warnings


def _unit_wanted(bench: Bench, layers: list[Layer], others: list[Layer]) -> str:
    usual = (others or layers)[0].unit
    if all(layer.unit and not layer.has_signal for layer in layers):
        return ""
    if not all(layer.unit for layer in layers):
        return bench.ask(_("The file does not state its signal's unit. Enter it, such as мВ or пА:"), usual)
    if usual and (odd := next((layer for layer in layers if not same_unit(layer.unit, usual)), None)):
        question = _("{file} is in «{unit}», but the other layers are in «{usual}». Convert it?")
        return usual if bench.desk.confirm(question.format(file=odd.source.file, unit=odd.unit, usual=usual)) else ""
    return ""


def _load(
    bench: Bench, book: Book, filling: Filling, warnings: list[str], numbers: Sequence[int], has_peaks: bool
) -> None:
    new = [layer for layers in filling.roles.values() for layer in layers if isinstance(layer, Layer)]
    record, trial = read_record(book), Plan.of(book).trial
    model = record.layers[trial] if trial in record.layers and trial not in numbers else next(iter(new), None)
    if has_peaks and not record.names and model and model.peaks:
        try:
            filling = replace(filling, peaks=_chosen_peaks(bench, book, model))
        except CancelledError:
            warnings.append(_("No control peak is named yet. Press «Контрольный пик»."))
    try:
        warnings += fill_or_undo(book, filling)
    except MissingDataError as error:
        if not (has_peaks and record.names and new and new[0].peaks):
            raise
        bench.agree(f"{error}\n\n" + _("Choose the control peak anew?"))
        warnings += fill_or_undo(book, replace(filling, peaks=_chosen_peaks(bench, book, new[0])))
    warnings += _settle_unit(bench, book)
    span = f"{numbers[0]}–{numbers[-1]}" if len(numbers) > 1 else str(numbers[0])
    bench.tell(_("Loaded into layers: {layers}.").format(layers=span), *warnings[:12])


def name_control_peak(bench: Bench) -> None:
    book = bench.book()
    layers, plan = read_record(book).layers, Plan.of(book)
    numbers = [
        number for number in (plan.trial, *plan.runs, *sorted(layers)) if number in layers and layers[number].peaks
    ]
    if not numbers:
        raise MissingDataError(_("No layer has a peak. Load the trial run or the series first."))
    names = _chosen_peaks(bench, book, layers[numbers[0]])
    warnings = fill_or_undo(book, Filling(peaks=names))
    said = (_("The peak at {time:.1f} s is named «{name}».").format(time=one.time_s, name=one.name) for one in names)
    bench.tell(*said, *warnings[:12])


def _settle_unit(bench: Bench, book: Book) -> list[str]:
    """Ask for the factor of a unit that the template cannot convert."""
    if value_of(book, "needs_factor") != 1:
        return []
    units = {"unit": value_of(book, "signal_unit"), "wanted": value_of(book, "printed_unit")}
    question = _("The signal is in «{unit}», and the procedure needs «{wanted}». How many {wanted} is one {unit}?")
    try:
        if text := bench.ask(question.format(**units)):
            return fill(book, Filling(settings={"unit_factor": text}))
    except (CancelledError, ArgumentError):
        pass
    return [_("Noise and drift cannot be judged until the factor is entered on the input sheet.")]


def _chosen_peaks(bench: Bench, book: Book, layer: Layer) -> list[PeakName]:
    """As many as the template has control peaks."""
    keys = peak_name_cells(book, 3)
    return [
        _chosen_peak(bench, book, layer, key, f"{n}/{len(keys)}. " * (len(keys) > 1)) for n, key in enumerate(keys, 1)
    ]


def _chosen_peak(bench: Bench, book: Book, layer: Layer, key: str, place: str) -> PeakName:
    largest = sorted(layer.peaks, key=lambda peak: -abs(peak.area))[:_MOST_PEAKS_OFFERED]
    peaks, total = sorted(largest, key=lambda peak: peak.time_s), sum(abs(peak.area) for peak in layer.peaks)
    labels = [
        _("{time:.1f} s ({minutes:.2f} min), {share:.2f} % of all area  {name}")
        .format(time=peak.time_s, minutes=peak.time_s / 60, share=100 * abs(peak.area) / total, name=peak.name)
        .strip()
        for peak in peaks
    ]
    peak = peaks[
        bench.choose(place + _("Which peak of {file} is the control peak?").format(file=layer.source.file), labels)
    ]
    usual = (
        peak.name
        or value_of(book, key)
        or (not place and value_of(book, "substance"))
        or f"контроль {place[:1]}".strip()
    )
    name = bench.ask(_("The control peak's name:"), str(usual))
    if not name:
        raise ArgumentError(_("The peak needs a name. Enter one."))
    return PeakName(name, peak.time_s)
