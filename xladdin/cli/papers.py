"""The commands for the lab's own details and for its papers: lab and issue."""

from pathlib import Path
from typing import Annotated

import typer
from typer import Option

from pyfuncs.i18n import _
from workbooks.procedures import find_procedure
from xladdin.cli import options as opt
from xladdin.cli.output import EXIT_CODES, complain, print_json, say
from xladdin.cli.reports import print_warnings
from xladdin.commands.entries.inputs import parse_settings
from xladdin.commands.laboratory.profile import change_profile, made_means_table, own_profile, read_profile
from xladdin.file.templates import blank_book

app = typer.Typer()


@app.command(help=_("Show or change the lab's profile, which new workbooks take their details from."))
def lab(
    file: Annotated[
        Path | None, Option("--file", metavar="lab.toml", help=_("A lab's profile, in place of your own."))
    ] = None,
    settings: opt.Settings = None,
    table: Annotated[bool, Option("--means", help=_("Make the table of the lab's means, and print its path."))] = False,
    as_json: opt.AsJson = False,
) -> None:
    if settings:
        change_profile(file or own_profile(), parse_settings(settings), blank_book(find_procedure("stb-1287")))
    if table:
        say(str(made_means_table(file or own_profile()).absolute()))
        return
    profile = read_profile(file)
    if as_json:
        print_json(profile)
        return
    for key, text in profile.items():
        say(f"{key} = {text}")
    say(_("Profile: {path}").format(path=(file or own_profile()).absolute()))


@app.command(
    help=_(
        "Check a workbook and write its protocol and its certificate or notice as PDFs. Exits 3 if it is incomplete."
    )
)
def issue(
    book: opt.BookPath,
    folder: Annotated[Path | None, Option("--output", "-o", metavar="DIR", help=_("The folder to write to."))] = None,
    journal: Annotated[bool, Option("--journal", help=_("Write the journal too, as a paper of its own."))] = False,
    lab: opt.Lab = None,
    as_json: opt.AsJson = False,
) -> None:
    from xladdin.jobs import printing
    from xladdin.papers.gate import UnfinishedError

    try:
        report, paths = printing.issue(book, folder, read_profile(lab), journal)
    except UnfinishedError as error:
        complain(str(error))
        raise typer.Exit(EXIT_CODES["incomplete"]) from None
    print_warnings(report.warnings)
    if as_json:
        print_json({"verdict": report.results.verdict, "files": [str(path.absolute()) for path in paths]})
        return
    for path in paths:
        say(f"PDF: {path.absolute()}")
