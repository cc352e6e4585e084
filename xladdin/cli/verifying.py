"""The commands that make and fill one workbook, and show one file."""

from pathlib import Path
from typing import Annotated

import typer
from typer import Argument, Option

from pyfuncs.errors import ArgumentError
from pyfuncs.i18n import _
from pyfuncs.readers import read_run
from pyfuncs.readers.channels import with_channel_alone
from workbooks.operations.repeatability import Repeatability
from workbooks.procedures import as_toml, find_procedure, shipped_ids
from xladdin.book.saving import already_exists, holds, write_atomically
from xladdin.cli import options as opt
from xladdin.cli.file_report import print_file
from xladdin.cli.output import EXIT_CODES, print_table, say
from xladdin.cli.reports import print_report, print_warnings
from xladdin.commands.entries.inputs import parse_settings
from xladdin.commands.entries.typed_changes import parse_files, parse_load
from xladdin.commands.entries.typed_options import TypedOptions
from xladdin.commands.laboratory.profile import read_profile
from xladdin.jobs import api, operations
from xladdin.jobs.job_file import reading
from xladdin.jobs.printing import with_pdf
from xladdin.papers.procedure_files import keep_in_list, lab_procedures, procedure_named

app = typer.Typer()


@app.command(help=_("Simulate a whole verification and write its workbook."))
def demo(
    procedure: opt.ProcedureName = "stb-1287",
    detector: opt.DetectorNames = None,
    folder: Annotated[Path, Option("--output", "-o", metavar="DIR", help=_("The folder to write to."))] = Path(
        "xlchrom-demo"
    ),
    pdf: opt.Pdf = False,
) -> None:
    from xladdin.jobs.demo import run_demo

    report = run_demo(folder, procedure, detector or "")
    print_report(with_pdf(report) if pdf else report)


@app.command(help=_("List the procedures and their detectors."))
def procedures() -> None:
    rows, warnings = [], list[str]()
    for procedure in (*map(find_procedure, shipped_ids()), *lab_procedures(warnings).values()):
        names = (
            f"{one.name} ({one.aliases[0]})" if one.aliases and not one.name.isascii() else one.name
            for one in procedure.detectors
        )
        rows.append((procedure.id, procedure.title, ", ".join(names)))
    print_warnings(warnings)
    print_table((_("Procedure"), _("Title"), _("Detectors")), rows)


@app.command("procedure", help=_("Print a procedure as TOML, write it to a file, or keep it in the lab's list."))
def show_procedure(
    procedure: opt.ProcedureName,
    output: Annotated[Path | None, Option("--output", "-o", metavar="FILE.toml", help=_("The file to write."))] = None,
    keep: Annotated[bool, Option("--keep", help=_("Keep it in the lab's list, in place of one with its id."))] = False,
) -> None:
    text = as_toml(found := procedure_named(procedure))
    if output and output.exists() and not holds(output, text.encode()):
        raise already_exists(output)
    if keep:
        say(_("Saved: {path}").format(path=keep_in_list(found)))
    if output:
        write_atomically(output, text.encode())
        say(_("Saved: {path}").format(path=output.absolute()))
    if not (keep or output):
        say(text)


@app.command(help=_("Write an empty workbook for a procedure."))
def new(
    procedure: opt.ProcedureName,
    output: opt.Output,
    detector: opt.DetectorNames = None,
    settings: opt.Settings = None,
    lab: opt.Lab = None,
) -> None:
    operations.new_book(
        procedure_named(procedure), detector or "", output, parse_settings(settings or ()), read_profile(lab)
    )
    say(_("Workbook: {path}").format(path=output.absolute()))


@app.command("next", help=_("Start the next verification from the last one's workbook, or from your own blank."))
def next_book(book: opt.BookPath, output: opt.Output, settings: opt.Settings = None, lab: opt.Lab = None) -> None:
    print_warnings(operations.next_book(book, output, parse_settings(settings or ()), read_profile(lab)))
    say(_("Workbook: {path}").format(path=output.absolute()))


@app.command(help=_("Turn chromatograms into a finished workbook. Exits 0 pass, 1 fail, 2 bad input, 3 incomplete."))
@opt.with_loading
def verify(
    loading: opt.Loading,
    procedure: opt.ProcedureName,
    output: opt.Output,
    folder: Annotated[
        Path | None,
        Option(
            metavar="DIR",
            help=_("Search this folder for the files and the control peak that other options do not name."),
        ),
    ] = None,
    series: Annotated[
        list[str] | None, Option(metavar="PATH", help=_("The series: a file, a folder or a quoted pattern."))
    ] = None,
    peaks: opt.Peaks = None,
    lab: opt.Lab = None,
    detector: opt.DetectorNames = None,
    repeat: Annotated[list[str] | None, Option(metavar="PATH", help=_("The repeat series."))] = None,
    noise: Annotated[list[str] | None, Option(metavar="FILE", help=_("The baseline recording."))] = None,
    trial: Annotated[
        list[str] | None, Option(metavar="FILE", help=_("The trial run; else the series' first run serves."))
    ] = None,
    reference: Annotated[list[str] | None, Option(metavar="FILE", help=_("A reference run, kept in layer 1."))] = None,
    template: Annotated[Path | None, Option(metavar="BOOK", help=_("Your own edited copy of the template."))] = None,
    job_file: Annotated[
        Path | None, Option("--save-job", metavar="JOB.toml", help=_("Also write all this as a job file."))
    ] = None,
) -> None:
    if not (
        series
        or folder
        or loading.files
        or (own := procedure_named(procedure)).report
        or ((noise or trial) and not own.operation(Repeatability))
    ):
        raise ArgumentError(_("Give --folder, or --series and --peak."))
    result = api.verify(
        procedure,
        output=output,
        series=series or (),
        peaks=peaks or (),
        detector=detector or "",
        repeat=repeat,
        noise=noise,
        trial=trial,
        reference=reference,
        inputs=parse_settings(loading.settings or ()),
        template=template,
        filter=loading.smoothing or "",
        integration=parse_settings(loading.integration or ()),
        properties=parse_settings(loading.properties or (), keep_case=True),
        channel=loading.channel or "",
        unit=loading.unit or "",
        time_unit=loading.time_unit,
        decimal=loading.decimal or "",
        date_order=loading.dates or "",
        pdf=loading.pdf,
        save_job=job_file,
        folder=folder,
        lab=lab,
        files=parse_files(loading.files or ()),
    )
    print_report(result.report, loading.as_json)
    raise typer.Exit(EXIT_CODES[result.verdict])


@app.command(help=_("Load data into any workbook and compute its formulas."))
@opt.with_loading
def calc(
    loading: opt.Loading,
    book: opt.BookPath,
    load: Annotated[list[str] | None, Option(metavar="LAYER=PATH", help=_("Fill layers from this number on."))] = None,
    peaks: opt.Peaks = None,
    output: opt.Elsewhere = None,
) -> None:
    filling = TypedOptions(
        files=parse_files(loading.files or ()),
        layers=[parse_load(text) for text in load or ()],
        peaks=peaks or (),
        settings=parse_settings(loading.settings or ()),
        channels=loading.channel or (),
        units=loading.unit or (),
        filters=loading.smoothing or (),
        integration=parse_settings(loading.integration or ()),
        properties=loading.properties or (),
        reading=reading(loading.time_unit, loading.decimal or "", loading.dates or ""),
    )
    report = operations.calculate(book, filling, output)
    print_report(with_pdf(report) if loading.pdf else report, loading.as_json)


@app.command(help=_("Show what an instrument file holds, with its peaks."))
def read(
    file: Annotated[Path, Argument(metavar="FILE", help=_("A chromatogram's file or an Agilent .D folder."))],
    channel: opt.ChannelName = None,
    time_unit: opt.TimeUnit = "",
    decimal: opt.Decimal = None,
    dates: opt.Dates = None,
    as_json: opt.AsJson = False,
) -> None:
    held = read_run(file, reading(time_unit, decimal or "", dates or ""))
    print_file(with_channel_alone(held, channel[-1], file) if channel else held, as_json)
