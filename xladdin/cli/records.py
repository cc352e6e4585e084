"""The commands that work on a workbook's stored layers: review, calibration, journal, check and export."""

from contextlib import nullcontext
from dataclasses import replace
from enum import Enum
from pathlib import Path
from typing import Annotated

import typer
from typer import Argument, Option

from pyfuncs.calibration import Calibration, Curve, Response
from pyfuncs.errors import ArgumentError, WorkbookError
from pyfuncs.functions import Rows
from pyfuncs.i18n import _
from workbooks.vocabulary import CALIBRATION_NAME, PEAKS_NAME
from xladdin.book.locks import locked
from xladdin.book.record import read_record, read_store
from xladdin.book.saving import named_after
from xladdin.cli import options as opt
from xladdin.cli.output import complain, figure, print_json, print_table, say
from xladdin.cli.reports import print_report, print_warnings
from xladdin.commands.entries import typed_changes
from xladdin.commands.filling import Filling
from xladdin.commands.listings.journal import journal_of, journal_rows, list_journal
from xladdin.commands.listings.peak_table import has_edits
from xladdin.commands.signals.calibration import Calibrating
from xladdin.commands.signals.export import export_layers
from xladdin.commands.steps import Calibrate, EditPeaks, ListPeaks
from xladdin.commands.structure.detectors import detectors_in, place_of_layer
from xladdin.commands.verdict.issue_log import changed_since_pdf
from xladdin.file import FileBook
from xladdin.jobs import operations
from xladdin.jobs.printing import with_pdf
from xladdin.papers.audit import audit
from xladdin.papers.procedure_files import procedure_named

app = typer.Typer()

_PEAK_COLUMNS = 12
_MOST_FINDINGS = 40


class CurveName(Enum):
    ORIGIN = "origin"
    LINE = "line"
    QUADRATIC = "quadratic"
    POWER = "power"


class ResponseName(Enum):
    AREA = "area"
    HEIGHT = "height"


class AmountName(Enum):
    MASS = "mass"
    VOLUME = "volume"
    MOLAR = "molar"
    TITRE = "titre"
    MOLARITY = "molarity"


class Format(Enum):
    CDF = "cdf"
    CSV = "csv"
    PNG = "png"
    XLSX = "xlsx"


def _print_rows(rows: Rows) -> None:
    print_table(list(map(str, rows[0])), ([figure(cell).replace("—", "") for cell in row] for row in rows[1:]))


def _change_and_print(
    path: Path, filling: Filling, output: Path | None, table: str, columns: int | None = None
) -> None:
    report = operations.calculate(path, filling, output)
    book = FileBook.open(report.path)
    for area in filter(None, (one.locate(table) for one in detectors_in(book))):
        _print_rows([row[:columns] for row in book.read(area)])
    say()
    print_report(report)


@app.command(help=_("List a workbook's peaks on a sheet, and change them. PEAK is an index or a name; times are in s."))
def peaks(
    book: opt.BookPath,
    apply: Annotated[bool, Option("--apply", help=_("Make the changes that were typed into that sheet."))] = False,
    rename: Annotated[list[str] | None, Option(metavar="LAYER:PEAK=NAME", help=_("Rename a peak."))] = None,
    limits: Annotated[
        list[str] | None, Option(metavar="LAYER:PEAK=FROM..TO", help=_("Move a peak's start and end."))
    ] = None,
    split: Annotated[
        list[str] | None, Option(metavar="LAYER:PEAK=SECONDS", help=_("Split the peak with a perpendicular drop."))
    ] = None,
    merge: Annotated[list[str] | None, Option(metavar="LAYER:PEAK=PEAK", help=_("Make one peak of two."))] = None,
    baseline: Annotated[
        list[str] | None, Option(metavar="LAYER:PEAK=FROM..TO", help=_("Draw its baseline between two times."))
    ] = None,
    add: Annotated[list[str] | None, Option(metavar="LAYER[:NAME]=FROM..TO", help=_("Add a peak."))] = None,
    delete: Annotated[list[str] | None, Option(metavar="LAYER:PEAK", help=_("Delete a peak."))] = None,
    data: Annotated[
        list[str] | None, Option(metavar="LAYER:PEAK:KEY=VALUE", help=_("Enter a concentration or a substance's data."))
    ] = None,
    all_runs: Annotated[
        bool, Option("--all-runs", help=_("Make the changes in every run of the series, each at its own time."))
    ] = False,
    discard: Annotated[bool, Option("--discard", help=_("List anew even if the sheet has unapplied changes."))] = False,
    output: opt.Elsewhere = None,
) -> None:
    parsers = (
        (typed_changes.parse_deletion, delete),
        (typed_changes.parse_limits, limits),
        (typed_changes.parse_split, split),
        (typed_changes.parse_merge, merge),
        (typed_changes.parse_baseline, baseline),
        (typed_changes.parse_addition, add),
        (typed_changes.parse_rename, rename),
        (typed_changes.parse_datum, data),
    )
    edits = [replace(parse(text), for_all_runs=all_runs) for parse, texts in parsers for text in texts or ()]
    with (opened := FileBook.open(book)).named_errors():
        edited = [has_edits(one, read_record(one)) for one in detectors_in(opened)]
        if any(edited) and not (apply or discard):
            raise WorkbookError(_("its table of peaks has changes that were not applied. Add --apply or --discard."))
        places = [place_of_layer(opened, max(1, one.layer)) for one in edits]
    fillings = []
    for index, is_edited in enumerate(edited):
        own = [one for one, place in zip(edits, places, strict=True) if place == index]
        fillings.append(Filling(steps=[EditPeaks(own, apply and (is_edited or not edited[1:]), all_runs), ListPeaks()]))
    filling = replace(fillings[0], others=dict(enumerate(fillings[1:], 1)))
    _change_and_print(book, filling, output, PEAKS_NAME, _PEAK_COLUMNS)


@app.command(help=_("Calibrate a named peak from the layers that have its concentration."))
def calibrate(
    book: opt.BookPath,
    name: Annotated[str, Option("--peak", metavar="NAME", help=_("The peak's name."))],
    points: Annotated[
        list[str] | None, Option("--point", metavar="LAYER=AMOUNT", help=_("Enter a layer's concentration."))
    ] = None,
    curve: Annotated[CurveName, Option(help=_("B·x, B·x + C, A·x² + B·x + C, or B·x^C."))] = CurveName.LINE,
    response: Annotated[
        ResponseName, Option("--by", help=_("Which response of the peak goes on the x axis?"))
    ] = ResponseName.AREA,
    amount: Annotated[AmountName, Option(help=_("Which kind of concentration goes on the y axis?"))] = AmountName.MASS,
    output: opt.Elsewhere = None,
) -> None:
    calibration = Calibration(name.strip(), Curve[curve.name], Response[response.name], amount.value)
    wanted = Calibrating(calibration, dict(map(typed_changes.parse_point, points or ())))
    _change_and_print(book, Filling(steps=[Calibrate(wanted)]), output, CALIBRATION_NAME)


@app.command(
    help=_(
        "Bring an instrument's other detectors into this workbook from their own workbooks. If no workbook is "
        "named, the other detectors are removed."
    )
)
def join(
    book: opt.BookPath,
    others: Annotated[
        list[Path] | None, Argument(metavar="[OTHER.xlsx]...", help=_("The finished workbooks of the other detectors."))
    ] = None,
    output: opt.Elsewhere = None,
    pdf: opt.Pdf = False,
    as_json: opt.AsJson = False,
) -> None:
    report = operations.join(book, others or (), output)
    print_report(with_pdf(report) if pdf else report, as_json)


@app.command(help=_("Add detectors to a workbook, or take them off. The workbook as it was is kept as a backup."))
def detectors(
    book: opt.BookPath,
    add: Annotated[
        list[str] | None, Option(metavar="D", help=_("A detector to add, by its name in the workbook's procedure."))
    ] = None,
    remove: Annotated[list[str] | None, Option(metavar="D", help=_("A detector to remove from the workbook."))] = None,
    output: opt.Elsewhere = None,
    as_json: opt.AsJson = False,
) -> None:
    if not (add or remove):
        raise ArgumentError(_("Give --add or --remove."))
    print_report(operations.change_detectors(book, add or (), remove or (), output), as_json)


@app.command(
    help=_(
        "Move a workbook to this version's sheets or to another procedure, with all its data. The old file is not "
        "changed."
    )
)
def upgrade(
    book: opt.BookPath,
    output: opt.Output,
    procedure: Annotated[
        str,
        Option(
            "--procedure",
            metavar="PROCEDURE",
            help=_("The procedure to move to; by default, the one on its sheet «Методика»."),
        ),
    ] = "",
    detector: opt.DetectorNames = None,
    as_json: opt.AsJson = False,
) -> None:
    report, paragraphs = operations.upgrade(
        book, output, procedure_named(procedure) if procedure else None, detector or ()
    )
    for paragraph in paragraphs:
        (complain if as_json else say)(f"{paragraph}\n")
    print_report(report, as_json)


@app.command(help=_("Print who changed a workbook's data, and when."))
def journal(
    book: opt.BookPath,
    sheet: Annotated[bool, Option("--sheet", help=_("Also put it on a sheet of the workbook."))] = False,
    as_json: opt.AsJson = False,
) -> None:
    with locked(book) if sheet and book.is_file() else nullcontext():
        opened = FileBook.open(book)
        with opened.named_errors():
            record = read_store(opened)
        if sheet:
            list_journal(opened, record)
            opened.save(book)
    if as_json:
        print_json([{**vars(entry), "time": entry.time.isoformat()} for _record, entry in journal_of(record)])
    else:
        _print_rows(journal_rows(record))


@app.command(help=_("Recompute a workbook from its stored signals. Exits 1 if it is damaged, stale or typed over."))
def check(book: opt.BookPath, as_json: opt.AsJson = False) -> None:
    opened = FileBook.open(book)
    with opened.named_errors():
        findings, limits = audit(opened)
        if book.with_suffix(".pdf").is_file() and not findings and changed_since_pdf(opened):
            limits.insert(0, _("The workbook has changed since the PDF beside it was made. Make the PDF anew."))
    print_warnings(limits[:_MOST_FINDINGS])
    if as_json:
        print_json({"ok": not findings, "findings": [vars(one) for one in findings]})
    else:
        for one in findings[:_MOST_FINDINGS]:
            say(one.line)
        say(_("Faults found: {count}.").format(count=len(findings)) if findings else _("No fault was found."))
    raise typer.Exit(1 if findings else 0)


@app.command(help=_("Write a workbook's layers as files."))
def export(
    book: opt.BookPath,
    folder: Annotated[Path | None, Option("--output", "-o", metavar="DIR", help=_("The folder to write to."))] = None,
    kind: Annotated[
        Format, Option("--format", help=_("AIA/ANDI, a table, pictures, or the papers as a workbook of values."))
    ] = Format.CDF,
    layers: Annotated[list[int] | None, Option("--layer", metavar="N", help=_("Only this layer."))] = None,
    filtered: Annotated[bool, Option("--filtered", help=_("The signal after the filter, not the raw one."))] = False,
) -> None:
    if kind is Format.XLSX:
        from xladdin.jobs.printing import write_customer_copy

        warnings: list[str] = []
        say(str(write_customer_copy(book, folder or book.parent, warnings)))
        print_warnings(warnings)
        return
    opened = FileBook.open(book)
    with opened.named_errors():
        record = read_store(opened)
    for path in export_layers(record, folder or named_after(book, "-layers"), kind.value, layers or (), filtered):
        say(str(path))
