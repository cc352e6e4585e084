"""The buttons that change how the layers are measured: peak review, integration, filter, calibration."""

from pyfuncs.calibration import EQUATIONS, Calibration
from pyfuncs.errors import MissingDataError
from pyfuncs.filters import FILTER_TITLES
from pyfuncs.i18n import _
from pyfuncs.peaks.naming import index_of
from pyfuncs.peaks.settings import SETTINGS
from pyfuncs.substances import AMOUNTS, data_of
from pyfuncs.typed import with_comma
from workbooks.vocabulary import CALIBRATION_NAME, PEAKS_NAME
from xladdin.book import Area, value_of
from xladdin.book.record import read_record
from xladdin.buttons.desk import Bench, LiveBook
from xladdin.commands.calibrating import Calibrating
from xladdin.commands.filling import Filling, fill_or_undo, has_edits
from xladdin.commands.listing import RESPONSES
from xladdin.commands.peak_table import edits_in, viewable
from xladdin.commands.processing import reviewed_layers
from xladdin.commands.requests import parse_point, parse_property
from xladdin.commands.tables import is_listed

_MOST_WARNINGS = 12


def _change(book: LiveBook, filling: Filling, shown: str = "") -> list[str]:
    warnings = fill_or_undo(book, filling)
    if shown and (area := book.locate(shown)):
        book.show(Area(area.sheet, area.row, area.column + 1))
    return warnings[:_MOST_WARNINGS]


def show_tables(bench: Bench) -> None:
    book = bench.book()
    record = read_record(book)
    if not record.layers:
        raise MissingDataError(_("The workbook has no chromatograms. Load some first."))
    if has_edits(book, record):
        bench.agree(_("The table of peaks has changes that were not applied. Discard them?"))
    cell, table, numbers = book.active_cell(), book.locate(PEAKS_NAME), viewable(book, record)
    settings = {}
    if cell and table and cell.sheet == table.sheet and (viewed := value_of(book, "view_layer")) in numbers:
        choice = bench.choose(
            _("Which chromatogram is to be shown?"),
            list(map(record.where, numbers)),
            numbers.index(int(str(viewed).removesuffix(".0"))),
        )
        settings = {"view_layer": str(numbers[choice])}
    _change(book, Filling(list_peaks=True, settings=settings), PEAKS_NAME)


def show_next(bench: Bench) -> None:
    """What was typed into the table stays, to be applied all at once."""
    book = bench.book()
    numbers, viewed = viewable(book, read_record(book)), value_of(book, "view_layer")
    if not (is_listed(book, PEAKS_NAME) and isinstance(viewed, float) and viewed in numbers):
        show_tables(bench)
        return
    if any(edit.peak is None for edit in edits_in(book, read_record(book))):
        raise MissingDataError(_("A new peak is typed under the table. Press «Применить правки» first."))
    onward = numbers[(numbers.index(int(viewed)) + 1) % len(numbers)]
    _change(book, Filling(settings={"view_layer": str(onward)}), PEAKS_NAME)


def apply_edits(bench: Bench) -> None:
    book = bench.book()
    before = len(read_record(book).journal)
    warnings = _change(book, Filling(from_table=True))
    if count := len(read_record(book).journal) - before:
        bench.done(_("Changes made and entered in the journal: {count}.").format(count=count), *warnings)
    else:
        bench.done(
            _(
                "The table has no changes. Type a name or limits over the old ones, да under «Удалить», or a new "
                "row with limits."
            )
        )


def set_integration(bench: Bench) -> None:
    book = bench.book()
    record = read_record(book)
    labels = [f"{setting.title}: {record.integration.shown(key)}" for key, setting in SETTINGS.items()]
    choice = bench.choose(_("Which setting do you want to change?"), [*labels, _("Restore the defaults")])
    texts = dict.fromkeys(SETTINGS, "")
    if choice < len(labels):
        key = list(SETTINGS)[choice]
        prompt, choices = f"{SETTINGS[key].title.capitalize()}:", SETTINGS[key].choices
        if choices:
            texts = {key: list(choices)[bench.choose(prompt, list(choices.values()))]}
        else:
            texts = {key: bench.ask(prompt, record.integration.shown(key))}
    wanted = record.integration.changed(texts)
    if wanted != record.integration and (numbers := reviewed_layers(record)):
        question = _("The changes made by hand will be undone: {layers}. Go on?")
        bench.agree(question.format(layers=record.titles(numbers)))
    bench.done(_("Peaks: {words}.").format(words=wanted.title), *_change(book, Filling(integration=texts)))


def set_filter(bench: Bench) -> None:
    book = bench.book()
    old = read_record(book).smoothing
    choice = bench.choose(_("Choose the filter for all chromatograms."), [_("no filter"), *FILTER_TITLES.values()])
    text = "none"
    if choice:
        points = bench.ask(_("Points (20 lower white noise about fourfold):"), str(old.points if old else 20))
        text = f"{list(FILTER_TITLES)[choice - 1].value}:{points}"
    warnings = _change(book, Filling(smoothing=text))
    new = read_record(book).smoothing
    bench.done(_("Filter: {words}.").format(words=new.title if new else _("no filter")), *warnings)


def calibrate(bench: Bench) -> None:
    book = bench.book()
    layers = {number: layer for number, layer in sorted(read_record(book).layers.items()) if not layer.stand_in}
    names = list(dict.fromkeys(peak.name for layer in layers.values() for peak in layer.peaks if peak.name))
    if not names:
        raise MissingDataError(_("No peak has a name yet. Name one first."))
    name = names[bench.choose(_("Which peak is calibrated?"), names) if len(names) > 1 else 0]
    curve = list(EQUATIONS)[bench.choose(_("Choose the curve: y is the concentration."), list(EQUATIONS.values()))]
    response = list(RESPONSES)[bench.choose(_("What is x?"), list(RESPONSES.values()))]
    amount = list(AMOUNTS)[bench.choose(_("What is y?"), list(AMOUNTS.values()))]
    known = {number: data_of(layer.amounts, name).get(amount) for number, layer in layers.items()}
    usable = ", ".join(str(number) for number, layer in layers.items() if index_of(layer.peaks, name) is not None)
    text = bench.ask(
        _("Concentrations by layer, like 4=0,5; 5=1; 6=2. The peak is in layers {layers}.").format(layers=usable),
        "; ".join(f"{number}={with_comma(value)}" for number, value in known.items() if value is not None),
    )
    amounts = dict.fromkeys(known) | dict(parse_point(part) for part in text.split(";") if part.strip())
    _change(
        book, Filling(calibrating=Calibrating(Calibration(name, curve, response, amount), amounts)), CALIBRATION_NAME
    )


def set_property(bench: Bench) -> None:
    book = bench.book()
    prompt = _("NAME=VALUE for the workbook, or LAYER:NAME=VALUE. For example, DeadTime=35 or ColumnLength=30.")
    warnings = _change(book, Filling(properties=[parse_property(bench.ask(prompt))]))
    bench.done(_("The property is set."), *warnings)
