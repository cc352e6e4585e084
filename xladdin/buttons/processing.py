"""The buttons that change how the layers are measured: integration, filter, calibration."""

from pyfuncs.calibration import EQUATIONS, Calibration
from pyfuncs.errors import MissingDataError
from pyfuncs.filters import FILTER_TITLES
from pyfuncs.i18n import _
from pyfuncs.peaks.naming import index_of
from pyfuncs.peaks.settings import SETTINGS
from pyfuncs.substances import AMOUNTS, data_of
from pyfuncs.typed import with_comma
from workbooks.vocabulary import CALIBRATION_NAME
from xladdin.book import Area
from xladdin.book.record import read_record
from xladdin.buttons.desk import Bench, LiveBook
from xladdin.commands.entries.typed_changes import parse_point, parse_property
from xladdin.commands.filling import Filling, fill_or_undo
from xladdin.commands.listings.layer_tables import RESPONSES
from xladdin.commands.signals.calibration import Calibrating
from xladdin.commands.signals.processing import reviewed_layers
from xladdin.commands.steps import Calibrate, SetProcessing, SetProperty

_MOST_WARNINGS = 12


def change(book: LiveBook, filling: Filling, shown: str = "") -> list[str]:
    """Make the change, go to the table whose defined name is `shown`, and return the first warnings."""
    warnings = fill_or_undo(book, filling)
    if shown and (area := book.locate(shown)):
        book.show(Area(area.sheet, area.row, area.column + 1))
    return warnings[:_MOST_WARNINGS]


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
    bench.done(
        _("Peaks: {words}.").format(words=wanted.title),
        *change(book, Filling(steps=[SetProcessing(integration=texts)])),
    )


def set_filter(bench: Bench) -> None:
    book = bench.book()
    old = read_record(book).smoothing
    choice = bench.choose(_("Choose the filter for all chromatograms."), [_("no filter"), *FILTER_TITLES.values()])
    text = "none"
    if choice:
        points = bench.ask(
            _("The filter's width in points (20 points lower white noise about fourfold):"),
            str(old.points if old else 20),
        )
        text = f"{list(FILTER_TITLES)[choice - 1].value}:{points}"
    warnings = change(book, Filling(steps=[SetProcessing(smoothing=text)]))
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
    response = list(RESPONSES)[
        bench.choose(_("Which response of the peak goes on the x axis?"), list(RESPONSES.values()))
    ]
    amount = list(AMOUNTS)[bench.choose(_("Which kind of concentration goes on the y axis?"), list(AMOUNTS.values()))]
    known = {number: data_of(layer.amounts, name).get(amount) for number, layer in layers.items()}
    usable = ", ".join(str(number) for number, layer in layers.items() if index_of(layer.peaks, name) is not None)
    text = bench.ask(
        _("Concentrations by layer, like 4=0,5; 5=1; 6=2. The peak is in layers {layers}.").format(layers=usable),
        "; ".join(f"{number}={with_comma(value)}" for number, value in known.items() if value is not None),
    )
    amounts = dict.fromkeys(known) | dict(parse_point(part) for part in text.split(";") if part.strip())
    wanted = Calibrating(Calibration(name, curve, response, amount), amounts)
    change(book, Filling(steps=[Calibrate(wanted)]), CALIBRATION_NAME)


def set_property(bench: Bench) -> None:
    book = bench.book()
    prompt = _("NAME=VALUE for the workbook, or LAYER:NAME=VALUE. For example, DeadTime=35 or ColumnLength=30.")
    warnings = change(book, Filling(steps=[SetProperty(*parse_property(bench.ask(prompt)))]))
    bench.done(_("The property is set."), *warnings)
