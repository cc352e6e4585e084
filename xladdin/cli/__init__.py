"""The xlchrom command. Heavy modules are imported by the commands that need them."""

import io
import os
import sys
from pathlib import Path
from typing import Annotated

import typer
from typer import Argument, Option

from pyfuncs.errors import XlchromError
from pyfuncs.i18n import _
from pyfuncs.peaks.naming import PeakName
from pyfuncs.readers import read_run
from pyfuncs.version import VERSION
from workbooks.procedures import find_procedure, shipped_ids
from xladdin.cli import installing, records, yearly
from xladdin.cli import options as opt
from xladdin.cli.click_messages import translate_click
from xladdin.cli.output import EXIT_CODES, complain, print_table, say
from xladdin.cli.reports import print_report, print_run
from xladdin.commands.filling import Filling
from xladdin.commands.inputs import parse_settings
from xladdin.commands.loading import LoadOptions
from xladdin.commands.requests import parse_load, parse_property
from xladdin.file.templates import TEMPLATES, write_templates
from xladdin.jobs import operations, running
from xladdin.jobs.job_file import Job, reading

app = typer.Typer(
    help=_("Verification of chromatographs in a spreadsheet."),
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    suggest_commands=False,  # Typer's suggestion cannot be translated
)


app.add_typer(records.app)
app.add_typer(yearly.app)
app.add_typer(installing.app)


def _print_version(asked: bool) -> None:
    if asked:
        say(f"xlchrom {VERSION}")
        raise typer.Exit


@app.callback()
def _common(
    version: Annotated[
        bool, Option("--version", callback=_print_version, is_eager=True, help=_("Print the version."))
    ] = False,
) -> None:
    pass


@app.command(help=_("Simulate a whole verification and write its workbook."))
def demo(
    procedure: opt.ProcedureName = "stb-1287",
    detector: opt.DetectorName = "",
    folder: Annotated[Path, Option("--output", "-o", metavar="DIR", help=_("The folder to write to."))] = Path(
        "xlchrom-demo"
    ),
    pdf: opt.Pdf = False,
) -> None:
    from xladdin.jobs.demo import run_demo

    report = run_demo(folder, procedure, detector)
    print_report(operations.with_pdf(report) if pdf else report)


@app.command(help=_("List the procedures and their detectors."))
def procedures() -> None:
    rows = []
    for procedure in map(find_procedure, shipped_ids()):
        names = (
            f"{one.name} ({one.aliases[0]})" if one.aliases and not one.name.isascii() else one.name
            for one in procedure.detectors
        )
        rows.append((procedure.id, procedure.title, ", ".join(names)))
    print_table((_("Procedure"), _("Title"), _("Detectors")), rows)


@app.command(help=_("Write an empty workbook for a procedure."))
def new(
    procedure: opt.ProcedureName, output: opt.Output, detector: opt.DetectorName = "", settings: opt.Settings = None
) -> None:
    operations.new_book(find_procedure(procedure), detector, output, parse_settings(settings or ()))
    say(_("Workbook: {path}").format(path=output.absolute()))


@app.command(help=_("Turn chromatograms into a finished workbook. Exits 0 pass, 1 fail, 2 bad input, 3 incomplete."))
def verify(
    procedure: opt.ProcedureName,
    series: Annotated[list[str], Option(metavar="PATH", help=_("The series: a file, a folder or a quoted pattern."))],
    peaks: opt.Peaks,
    output: opt.Output,
    detector: opt.DetectorName = "",
    repeat: Annotated[list[str] | None, Option(metavar="PATH", help=_("The repeat series."))] = None,
    noise: Annotated[str, Option(metavar="FILE", help=_("The baseline recording."))] = "",
    trial: Annotated[str, Option(metavar="FILE", help=_("The trial run; else the series' first run serves."))] = "",
    reference: Annotated[str, Option(metavar="FILE", help=_("A reference run, kept in layer 1."))] = "",
    settings: opt.Settings = None,
    template: Annotated[Path | None, Option(metavar="BOOK", help=_("Your own edited copy of the template."))] = None,
    smoothing: opt.Filter = "",
    integration: opt.IntegrationSettings = None,
    properties: opt.Properties = None,
    channel: opt.ChannelName = "",
    unit: opt.UnitName = "",
    time_unit: opt.TimeUnit = "",
    decimal: opt.Decimal = None,
    dates: opt.Dates = None,
    pdf: opt.Pdf = False,
    as_json: opt.AsJson = False,
    job_file: Annotated[
        Path | None, Option("--save-job", metavar="JOB.toml", help=_("Also write all this as a job file."))
    ] = None,
) -> None:
    job = Job(
        procedure=procedure,
        output=str(output),
        series=series,
        peak=peaks or (),
        detector=detector,
        template=str(template or ""),
        reference=reference,
        trial=trial,
        noise=noise,
        repeat=repeat or (),
        channel=channel,
        unit=unit,
        time_unit=time_unit,
        decimal=decimal or "",
        date_order=dates or "",
        filter=smoothing,
        pdf=pdf,
        set=parse_settings(settings or ()),
        integration=parse_settings(integration or ()),
        property=parse_settings(properties or (), keep_case=True),
    )
    report = running.verify_and_save(job, job_file) if job_file else running.verify(job)
    print_report(report, as_json)
    raise typer.Exit(EXIT_CODES[report.results.verdict])


@app.command(help=_("Load data into any workbook and compute its formulas."))
def calc(
    book: opt.BookPath,
    load: Annotated[list[str] | None, Option(metavar="LAYER=PATH", help=_("Fill layers from this number on."))] = None,
    peaks: opt.Peaks = None,
    settings: opt.Settings = None,
    output: opt.Elsewhere = None,
    smoothing: opt.Filter = "",
    integration: opt.IntegrationSettings = None,
    properties: opt.Properties = None,
    channel: opt.ChannelName = "",
    unit: opt.UnitName = "",
    time_unit: opt.TimeUnit = "",
    decimal: opt.Decimal = None,
    dates: opt.Dates = None,
    pdf: opt.Pdf = False,
    as_json: opt.AsJson = False,
) -> None:
    filling = Filling(
        layers=[parse_load(text) for text in load or ()],
        peaks=[PeakName.parse(text) for text in peaks or ()],
        settings=parse_settings(settings or ()),
        options=LoadOptions(channel, unit, reading(time_unit, decimal or "", dates or "")),
        smoothing=smoothing,
        integration=parse_settings(integration or ()),
        properties=[parse_property(text) for text in properties or ()],
    )
    report = operations.calculate(book, filling, output)
    print_report(operations.with_pdf(report) if pdf else report, as_json)


@app.command(help=_("Show what an instrument file holds, with its peaks."))
def read(
    file: Annotated[Path, Argument(metavar="FILE", help=_("A chromatogram's file or an Agilent .D folder."))],
    time_unit: opt.TimeUnit = "",
    decimal: opt.Decimal = None,
    dates: opt.Dates = None,
    as_json: opt.AsJson = False,
) -> None:
    print_run(read_run(file, reading(time_unit, decimal or "", dates or "")), as_json)


@app.command(help=_("Build the shipped templates into a folder."), hidden=True)
def templates(folder: Annotated[Path, Option("--output", "-o", metavar="DIR")] = TEMPLATES) -> None:
    for path in write_templates(folder):
        say(str(path))


@app.command("reference", hidden=True)
def print_reference(rules: Annotated[bool, Option("--rules")] = False) -> None:
    from workbooks.sheets.rules.manual import rules_manual
    from xladdin.cli.reference import reference_page

    say(rules_manual() if rules else reference_page())


def main(arguments: list[str] | None = None) -> None:
    """No fault may exit with 1, which means that an instrument failed."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")
    translate_click()
    try:
        typer.main.get_command(app).main(arguments, prog_name="xlchrom", windows_expand_args=False)
    except XlchromError as error:
        complain(_("Error: {text}").format(text=error))
        sys.exit(EXIT_CODES["error"])
    except Exception as error:
        if os.environ.get("XLCHROM_DEBUG"):
            raise
        message = _("A fault in xlchrom itself: {reason}. Run it with XLCHROM_DEBUG=1 and report the output.")
        complain(message.format(reason=repr(error)))
        sys.exit(EXIT_CODES["error"])
