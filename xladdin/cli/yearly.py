"""The commands for a lab's year: run, batch and arshin."""

from collections.abc import Sequence
from pathlib import Path
from typing import Annotated

import typer
from typer import Argument, Option

from pyfuncs.i18n import _
from xladdin.cli import options as opt
from xladdin.cli.output import EXIT_CODES, complain, figure, print_json, print_table, say
from xladdin.cli.reports import print_report, print_warnings
from xladdin.commands.entries.inputs import parse_settings
from xladdin.jobs.job_file import read_job
from xladdin.jobs.register import RegisterRow, check_target, due_soon, write_register
from xladdin.jobs.running import run_job
from xladdin.jobs.sources import find_workbooks, read_sources

app = typer.Typer()

Overwrite = Annotated[
    bool, Option("--overwrite", help=_("Replace a workbook even if it was changed after the job wrote it."))
]


@app.command(help=_("Run a job file, which holds all that verify takes. Exits as verify does."))
def run(
    file: Annotated[Path, Argument(metavar="JOB.toml", help=_("The job."))],
    settings: opt.Settings = None,
    overwrite: Overwrite = False,
    pdf: opt.Pdf = False,
    as_json: opt.AsJson = False,
) -> None:
    report = run_job(read_job(file).overridden(parse_settings(settings or ()), pdf), overwrite)
    print_report(report, as_json)
    raise typer.Exit(EXIT_CODES[report.results.verdict])


@app.command(help=_("Run many jobs on all cores and write a register. Exits as the worst of them does."))
def batch(
    sources: Annotated[
        list[str], Argument(metavar="PATH...", help=_("Jobs or finished workbooks: files, folders or patterns."))
    ],
    output: Annotated[Path, Option("--output", "-o", metavar="BOOK.xlsx", help=_("The register to write."))] = Path(
        "register.xlsx"
    ),
    settings: opt.Settings = None,
    workers: Annotated[int, Option(metavar="N", help=_("How many jobs at once; 0 is one for each core."))] = 0,
    overwrite: Overwrite = False,
    pdf: opt.Pdf = False,
    as_json: opt.AsJson = False,
) -> None:
    from rich.console import Console
    from rich.progress import BarColumn, MofNCompleteColumn, Progress, TimeElapsedColumn

    from xladdin.jobs.batch import contradicted, run_all

    check_target(output)
    files = read_sources(sources, with_jobs=True)
    finishing = run_all(files, parse_settings(settings or ()), max(0, workers), overwrite, pdf, output)
    columns = (_("Verifying"), BarColumn(), MofNCompleteColumn(), TimeElapsedColumn())
    with Progress(*columns, console=Console(stderr=True), redirect_stdout=False) as progress:
        done = {entry.source: entry for entry in progress.track(finishing, len(files))}
    entries = contradicted([done[file.path] for file in files])
    _print_entries(entries, as_json)
    write_register(entries, output)
    if not as_json:
        for one in due_soon(entries):
            say(
                _("Due soon: {name}, valid until {date:%d.%m.%Y}").format(
                    name=f"{one.instrument} № {one.serial}".strip(), date=one.valid_until
                )
            )
        say(_("Register: {path}").format(path=output.absolute()))
    verdicts = {entry.verdict for entry in entries}
    raise typer.Exit(next(EXIT_CODES[one] for one in ("error", "fail", "incomplete", "pass") if one in verdicts))


def _print_entries(entries: Sequence[RegisterRow], as_json: bool) -> None:
    rows = []
    for entry in entries:
        print_warnings([f"{entry.source}: {warning}" for warning in entry.warnings])
        if entry.error:
            text = entry.error.removeprefix(f"{entry.source}: ")
            complain(_("Error: {text}").format(text=f"{entry.source}: {text}"))
        closest = entry.results and entry.results.closest
        margin = f"{closest.margin:.1f}" if closest else "—"
        until = entry.valid_until and f"{entry.valid_until:%d.%m.%Y}"
        rows.append((str(entry.source), figure(entry.serial), entry.words, margin, figure(until)))
    if as_json:
        print_json([entry.as_json() for entry in entries])
    else:
        print_table((_("File"), _("Serial number"), _("Result"), _("Margin, %"), _("Valid until")), rows)


@app.command(help=_("Write the upload file for ФГИС «Аршин» from finished workbooks."))
def arshin(
    books: Annotated[list[str], Argument(metavar="BOOK.xlsx...", help=_("Workbooks: files, folders or patterns."))],
    output: Annotated[Path, Option("--output", "-o", metavar="FILE", help=_("The file to write."))] = Path(
        "arshin.xml"
    ),
) -> None:
    from xladdin.papers.arshin import write_upload

    warnings: list[str] = []
    target = output / "arshin.xml" if output.is_dir() else output
    written = write_upload(find_workbooks(books), target, warnings)
    print_warnings(warnings)
    for path in written:
        say(str(path.absolute()))
