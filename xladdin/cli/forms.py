"""The commands for a lab's own forms: forms, fields and example."""

from pathlib import Path
from typing import Annotated

import typer
from typer import Option

from pyfuncs.i18n import _
from xladdin.book.saving import already_exists, holds, write_atomically
from xladdin.cli import options as opt
from xladdin.cli.output import print_table, say
from xladdin.cli.reports import print_warnings
from xladdin.commands.entries.inputs import parse_settings
from xladdin.file import FileBook
from xladdin.file.templates import EXAMPLE

app = typer.Typer()


@app.command(help=_("Show or choose the sheets of each paper, and bring in your own form from another file."))
def forms(
    book: opt.BookPath,
    source: Annotated[Path | None, Option("--add", metavar="FORM.xlsx", help=_("Bring in this file's sheets."))] = None,
    papers: Annotated[
        list[str] | None,
        Option(
            "--paper", metavar="PAPER=SHEET;…", help=_("The sheets of the protocol, certificate or notice, in order.")
        ),
    ] = None,
) -> None:
    from xladdin.jobs.forms import change_forms
    from xladdin.papers.composition import choosable_papers, sheets_of

    if source or papers:
        chosen = {
            key: [x.strip() for x in text.split(";") if x.strip()] for key, text in parse_settings(papers or ()).items()
        }
        print_warnings(change_forms(book, source, chosen))
    with (opened := FileBook.open(book)).named_errors():
        for paper in choosable_papers(opened):
            say(f"{paper} = {'; '.join(sheets_of(opened, paper))}")


@app.command(help=_("List the fields for your own forms, or put some on a sheet."))
def fields(
    book: opt.BookPath,
    wanted: Annotated[
        list[str] | None,
        Option("--insert", metavar="SHEET!A1=FIELD", help=_("Put a field there, by its key or title.")),
    ] = None,
) -> None:
    from xladdin.jobs.forms import insert_fields
    from xladdin.papers.fields import fields_of, value_words

    if wanted:
        print_warnings(insert_fields(book, parse_settings(wanted, keep_case=True)))
        say(_("Workbook: {path}").format(path=book.absolute()))
        return
    with (opened := FileBook.open(book)).named_errors():
        rows = [(one.key, one.title, value_words(opened, one)) for one in fields_of(opened)]
    print_table((_("Field"), _("Title"), _("Value")), rows)


@app.command(help=_("Write a small workbook of plain calls that give noise, RSD and a detection limit."))
def example(output: opt.Output) -> None:
    FileBook(data := EXAMPLE.read_bytes()).check_name(output)
    if output.exists() and not holds(output, data):
        raise already_exists(output)
    write_atomically(output, data)
    say(_("Workbook: {path}").format(path=output.absolute()))
