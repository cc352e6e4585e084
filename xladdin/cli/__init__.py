"""The xlchrom command. Heavy modules are imported by the commands that need them."""

import io
import os
import sys
from pathlib import Path
from typing import Annotated

import typer
from typer import Option

from pyfuncs.errors import XlchromError
from pyfuncs.i18n import _
from pyfuncs.version import VERSION
from xladdin.cli import forms, installing, papers, records, verifying, yearly
from xladdin.cli.click_messages import translate_click
from xladdin.cli.output import EXIT_CODES, complain, say
from xladdin.cli.verifying import calc, demo, new, procedures, read, verify
from xladdin.file.templates import TEMPLATES, write_templates

__all__ = ["app", "calc", "demo", "main", "new", "procedures", "read", "verify"]

app = typer.Typer(
    help=_("Verification of chromatographs in a spreadsheet."),
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    suggest_commands=False,  # Typer's suggestion cannot be translated
)


app.add_typer(verifying.app)
app.add_typer(papers.app)
app.add_typer(forms.app)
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


@app.command(help=_("Build the shipped templates into a folder."), hidden=True)
def templates(folder: Annotated[Path, Option("--output", "-o", metavar="DIR")] = TEMPLATES) -> None:
    for path in write_templates(folder):
        say(str(path))


@app.command("reference", hidden=True)
def print_reference(rules: Annotated[bool, Option("--rules")] = False) -> None:
    from workbooks.rules.manual import rules_manual
    from xladdin.cli.reference import reference_page

    say(rules_manual() if rules else reference_page())


def main(arguments: list[str] | None = None) -> None:
    """Run the command line. An error never exits with 1, since that code means that an instrument failed."""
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
