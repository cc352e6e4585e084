"""The buttons that load chromatograms and name the control peak."""

import re
from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path

from pyfuncs.errors import ArgumentError, MissingDataError, UnsettledError
from pyfuncs.i18n import N_, _
from pyfuncs.layers import IF_DAY_FIRST, Layer
from pyfuncs.limits import MAX_LAYER
from pyfuncs.peaks import Peak
from pyfuncs.peaks.naming import PeakName
from pyfuncs.plots import draw_layer
from pyfuncs.readers import DataFile
from pyfuncs.readers.channels import is_total_current
from pyfuncs.readers.selection import numbers_text, runs_by_sample, runs_text, select_runs
from pyfuncs.readers.spectra import before_ion, ion_in, ion_name, ion_of_mode, is_same_ion
from pyfuncs.typed import from_serial
from pyfuncs.units import same_unit
from xladdin.book import Book, text_of, value_of
from xladdin.book.detectors import whole_of
from xladdin.book.record import read_record
from xladdin.buttons.desk import Bench, CancelledError
from xladdin.commands.filling import Filling, fill, fill_or_undo, remembered
from xladdin.commands.folder.names import BLANK
from xladdin.commands.signals import control_peak
from xladdin.commands.signals.loading import LoadOptions, read_layers
from xladdin.commands.structure.detectors import detectors_in, place_of_layer
from xladdin.commands.structure.plan import Plan, Role

_PICTURE_PT = 420, 150
_SAME_TIME_PERCENT = 0.5  # two integrators put one peak's top this close
_QUESTIONS = {
    "channel": N_("The files have several channels. Which is the detector under verification?"),
    "time_unit": N_("The file does not say what its time column is in. Choose the unit."),
    "decimal": N_("The file's numbers can be read two ways. Which mark is the decimal one?"),
    "date_order": N_("What comes first in the files' dates?"),
    "sheet": N_("The workbook has several tables of results. Which sheet is to be read?"),
}
_ANSWERS = {
    "s": N_("seconds"),
    "min": N_("minutes"),
    ",": N_("the comma"),
    ".": N_("the point"),
    "dmy": N_("the day"),
    "mdy": N_("the month"),
}


def load_role(bench: Bench, role: Role, from_folder: bool = False) -> None:
    book = bench.book()
    if not (numbers := Plan.of(book).layers[role]):
        raise ArgumentError(_("This procedure has no use for {role}.").format(role=role.title))
    _agree_to_replace(bench, book, numbers)
    title = _("Load: {role}").format(role=role.title)
    paths = [bench.folder(title)] if from_folder else bench.files(title, many=len(numbers) > 1)
    layers, warnings = _read_with_questions(bench, book, paths, numbers)
    _load(bench, book, Filling(roles={role: layers}), warnings, numbers[: len(layers)], role is not Role.NOISE)


def load_layers(bench: Bench, paths: list[Path] | None = None) -> None:
    book = bench.book()
    text = bench.ask(_("Load into layers from number:"), str(max(read_record(book).layers, default=0) + 1))
    if not (text.isdecimal() and len(text) < 9 and 1 <= int(text) <= MAX_LAYER):
        raise ArgumentError(_("Layers count from 1 to {limit}. Choose another layer.").format(limit=MAX_LAYER))
    book = detectors_in(whole_of(book))[place_of_layer(book, int(text))]
    load_into(bench.about(book), book, int(text), paths or bench.files(_("Load chromatograms"), many=True))


def load_into(bench: Bench, book: Book, first: int, paths: list[Path]) -> None:
    """Fill layers from number `first` on."""
    layers, warnings = _read_with_questions(bench, book, paths, [])
    numbers = range(first, first + len(layers))
    _agree_to_replace(bench, book, numbers)
    _load(bench, book, Filling(layers=[(first, layers)]), warnings, numbers, False)


def _agree_to_replace(bench: Bench, book: Book, numbers: Sequence[int]) -> None:
    layers = (record := read_record(book)).layers
    if filled := [number for number in numbers if number in layers and not layers[number].stand_in]:
        files = "\n".join(record.where(number) for number in filled[:12])
        bench.agree(_("These are already loaded:\n{files}\n\nReplace them?").format(files=files))


def _read_with_questions(
    bench: Bench, book: Book, paths: list[Path], replaced: Sequence[int]
) -> tuple[list[Layer], list[str]]:
    """Read the files, and ask about whatever they leave unclear."""
    start = remembered(book, read_record(book), LoadOptions())
    selections: dict[Path, str] = {}

    def choose(file: DataFile, path: Path) -> DataFile:
        if path not in selections:
            selections[path] = _ask_runs(bench, file, path, len(replaced) or MAX_LAYER)
        return select_runs(file, selections[path], path) if selections[path] else file

    layers, warnings, _options = settled(
        bench, book, start, replaced, lambda options, warnings: read_layers(paths, options, warnings, choose)
    )
    for path in paths:  # the user has just chosen them, and a selection's file is a temporary one
        warnings = [text.replace(str(path), path.name) for text in warnings]
    return layers, warnings


def _ask_runs(bench: Bench, file: DataFile, path: Path, most: int) -> str:
    """Ask which of a file's runs to load. Returns the selection, or an empty text for all.

    Nothing is asked if all runs are of one sample and there is room for them.
    """
    samples, count = runs_by_sample(file.injections), len(file.injections)
    if count <= most and len(samples) == 1:
        return ""
    offers = {_("All {count} runs").format(count=count): ""} if count <= most else {}
    for sample, numbers in sorted(samples.items(), key=lambda x: (bool(re.search(f"(?i){BLANK}", x[0])), -len(x[1]))):
        if len(numbers) <= most and (numbers[1:] or most == 1):
            offers[f"{sample or '—'}: № {numbers_text(numbers)}"] = numbers_text(numbers)
    question = _("{file} has {count} runs. Which are to be loaded?").format(file=path.name, count=count)
    chosen = bench.choose(question, [*offers, _("Type their numbers…")]) if offers else 0
    if chosen < len(offers):
        return list(offers.values())[chosen]
    prompt = _("The runs are {runs}.\n\nTheir numbers, as 3-8 or 11,15,24:").format(runs=runs_text(file.injections))
    if typed := bench.ask(prompt):
        return typed
    raise CancelledError


def ask_channel(bench: Bench, names: Sequence[str]) -> str:
    """Ask for the channel. A mass detector has more ions than the list can offer, so another may be typed.

    The ion that the procedure states is selected.
    """
    has_ions = any(ion_in(name) or is_total_current(name) for name in names)
    ion = ion_of_mode(text_of(bench.book(), "used_mode")) if has_ions else ()
    stated = next((at for at, name in enumerate(names) if is_same_ion(ion_in(name), ion)), len(names)) if ion else 0
    if ion and stated == len(names):
        names = [*names, ion_name(ion)]
    chosen = bench.choose(_(_QUESTIONS["channel"]), [*names, _("Another ion…")] if has_ions else names, stated)
    if chosen < len(names):
        return names[chosen]
    typed = bench.ask(_("The ion's m/z, as 321, or the transition, as 609>195:"))
    if not (ion := ion_in(typed) or ion_in(f"m/z {typed}")):
        raise ArgumentError(_("«{text}» is not an ion's m/z. Enter a number, such as 321.").format(text=typed))
    return typed if before_ion(typed) else ion_name(ion)


def settled(
    bench: Bench,
    book: Book,
    options: LoadOptions,
    replaced: Sequence[int],
    read: Callable[[LoadOptions, list[str]], list[Layer]],
) -> tuple[list[Layer], list[str], LoadOptions]:
    """Call `read`, asking the user for each option that the files leave unclear, until none is left.

    Returns the layers, the warnings and the completed options.
    """
    others = [x for n, x in sorted(read_record(book).layers.items()) if n not in replaced and not x.stand_in]
    options = replace(options, asks_for_ion=True)
    for _question in range(len(_QUESTIONS) + 3):
        warnings: list[str] = []
        try:
            layers = read(options, warnings)
        except UnsettledError as error:
            if error.option != "channel":
                labels = [_(_ANSWERS[answer]) if error.option != "sheet" else answer for answer in error.answers]
                answer = error.answers[bench.choose(_(_QUESTIONS[error.option]), labels)]
            elif not options.channel or (ion_in(options.channel) and all(map(ion_in, error.answers))):
                answer = ask_channel(bench, error.answers)
            else:  # the files differ in their channels
                raise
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
    return layers, warnings, options


def _unit_wanted(bench: Bench, layers: list[Layer], others: list[Layer]) -> str:
    if all(layer.unit and not layer.has_signal for layer in layers):
        return ""
    usual = (others or layers)[0].unit
    if not all(layer.unit for layer in layers):
        return bench.ask(_("The file does not state its signal's unit. Enter it, such as мВ or пА:"), usual)
    if usual and (odd := next((layer for layer in layers if not same_unit(layer.unit, usual)), None)):
        question = _("{file} is in «{unit}», but the other chromatograms are in «{usual}». Convert it?")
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
    warnings += settle_unit(bench, book)
    span = " … ".join(dict.fromkeys(map(read_record(book).title, (numbers[0], numbers[-1]))))
    bench.done(_("Chromatograms loaded: {count} ({layers}).").format(count=len(numbers), layers=span), *warnings)


def name_control_peak(bench: Bench) -> None:
    book = bench.book()
    layers, plan = read_record(book).layers, Plan.of(book)
    numbers = [
        number for number in (plan.trial, *plan.runs, *sorted(layers)) if number in layers and layers[number].peaks
    ]
    if not numbers:
        raise MissingDataError(_("No chromatogram has a peak. Load the trial run or the series first."))
    names = _chosen_peaks(bench, book, layers[numbers[0]])
    warnings = fill_or_undo(book, Filling(peaks=names))
    said = (_("The peak at {time:.1f} s is named «{name}».").format(time=one.time_s, name=one.name) for one in names)
    bench.done(" ".join(said), *warnings)


def settle_unit(bench: Bench, book: Book) -> list[str]:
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
    return [
        _(
            "Noise and drift cannot be judged until the factor that converts the signal's unit is entered on the sheet "
            "«Ввод»."
        )
    ]


def picture_of(layer: Layer, peaks: Sequence[Peak], labels: Sequence[str], share: float = 1.0) -> bytes:
    """A PNG of the chromatogram with these peaks filled and labelled, `share` of a dialog's width wide."""
    if not layer.has_signal:
        return b""
    marked = tuple(replace(peak, name=label) for peak, label in zip(peaks, labels, strict=False))
    return draw_layer(
        replace(layer, peaks=marked, amounts={}), layer.source.file, share * _PICTURE_PT[0], _PICTURE_PT[1]
    )


def pointed_peaks(bench: Bench, book: Book, layer: Layer) -> tuple[list[str], list[Peak]]:
    """Ask the user to point at each control peak. Returns their names, as far as known, and the chosen peaks."""
    known = read_record(book).names
    names, peaks = control_peak.wanted_names(book, {}, known), control_peak.notable(layer)
    likely = control_peak.likely(layer, names, known)[0]
    as_in_file = (replace(peak, name=_name_in_file(layer, peak.time_s) or peak.name) for peak in peaks)
    labels = [f"{n}. {control_peak.peak_words(peak, layer.peaks)}" for n, peak in enumerate(as_in_file, 1)]
    picture = picture_of(layer, peaks, [str(n) for n in range(1, len(peaks) + 1)])
    question = _("Which peak of {file} is the control peak?").format(file=layer.source.file)

    def pointed(place: int) -> Peak:
        which = f" {place + 1}/{len(names)}" if names[1:] else ""
        which += " " + _("It should be «{name}».").format(name=names[place]) if names[place] else ""
        return peaks[bench.choose(question + which, labels, peaks.index(likely[min(place, len(likely) - 1)]), picture)]

    return names, [pointed(place) for place in range(len(names))]


def _name_in_file(layer: Layer, time_s: float) -> str:
    """What the instrument's program called the peak at this time, if the file says."""
    return control_peak.name_in_table([one for one in layer.file_peaks if one.name], time_s, _SAME_TIME_PERCENT)


def _chosen_peaks(bench: Bench, book: Book, layer: Layer) -> list[PeakName]:
    """Ask for each of the template's control peaks, and for its name."""
    offered = control_peak.named(*pointed_peaks(bench, book, layer))
    chosen = []
    for one in offered:
        theirs = _name_in_file(layer, one.time_s)
        said = _("The file calls this peak «{name}».").format(name=theirs) + " " if theirs not in ("", one.name) else ""
        chosen.append(PeakName(bench.ask(said + _("The control peak's name:"), one.name), one.time_s))
    if not all(one.name for one in chosen):
        raise ArgumentError(_("The peak needs a name. Enter one."))
    return chosen
