"""The commands that build, install and check the add-ins."""

import sys
from enum import Enum
from pathlib import Path
from typing import Annotated

import typer
from typer import Argument, Option

from pyfuncs.errors import ArgumentError, InstallError
from pyfuncs.i18n import _
from pyfuncs.version import VERSION
from xladdin.book.saving import write_atomically
from xladdin.cli.output import say

app = typer.Typer()


class Host(Enum):
    EXCEL = "excel"
    CALC = "calc"
    ANY = "any"


HostName = Annotated[Host, Argument(help=_("The spreadsheet program."))]


@app.command(help=_("Build the add-in's file from source."))
def build(
    host: HostName,
    output: Annotated[Path, Option("--output", "-o", metavar="FILE", help=_("The file to write."))],
    python: Annotated[str, Option(metavar="PATH", help=_("The interpreter that the add-in will start."))] = "",
    with_filter: Annotated[bool, Option("--filter/--no-filter", help=_("For Calc: wrap its .xlsx filter."))] = True,
) -> None:
    if host is Host.ANY:
        raise ArgumentError(_("«{value}» is not one of {known}.").format(value=host.value, known="excel, calc"))
    if host is Host.CALC:
        from xladdin.calc.build import build_extension

        python = python or sys.executable
        write_atomically(output, build_extension(python, with_filter))
    else:
        from xladdin.excel.build import build_add_in, default_python

        python = python or default_python()
        write_atomically(output, build_add_in(python))
    say(_("{path} is built. It will start {python}.").format(path=output, python=python))


@app.command(help=_("Install the add-in for this user. Run as root, it installs Calc's for all users."))
def install(
    host: HostName,
    drop_unichrom: Annotated[
        bool | None,
        Option("--drop-unichrom/--keep-unichrom", help=_("Unregister Unichrom.xla, or not, without asking.")),
    ] = None,
) -> None:
    from xladdin.calc import installation as calc
    from xladdin.excel import installation as excel

    def drops(paths: str) -> bool:
        if drop_unichrom is not None:
            return drop_unichrom
        say(_("Unichrom.xla is registered in Excel ({paths}). Its function names clash with ours.").format(paths=paths))
        say(_("Unregister it? Its file stays. [y/N]"))
        return sys.stdin.readline().strip().lower() in ("y", "yes", "д", "да")

    hosts = _installed_hosts() if host is Host.ANY else [host]
    for one in hosts:
        try:
            for line in calc.install() if one is Host.CALC else excel.install(drops):
                say(line)
        except InstallError as error:
            if one is hosts[0]:
                raise
            say(str(error))  # Excel has the add-in by now, and that is no reason to take it back


def _installed_hosts() -> list[Host]:
    """The spreadsheet programs on this PC. On Windows with neither, Excel is assumed: it may not have run yet."""
    from xladdin.calc.office import find_program
    from xladdin.excel.registry import excel_versions

    has_calc = sys.platform != "win32" or find_program("unopkg") is not None
    has_excel = sys.platform == "win32" and (bool(excel_versions()) or not has_calc)
    return [host for host, is_present in ((Host.EXCEL, has_excel), (Host.CALC, has_calc)) if is_present]


@app.command(help=_("Remove the add-in."))
def uninstall(host: HostName) -> None:
    from xladdin.calc import installation as calc
    from xladdin.excel import installation as excel

    for one in _installed_hosts() if host is Host.ANY else [host]:
        (calc if one is Host.CALC else excel).uninstall()
    say(_("The add-in is removed. Workbooks are untouched."))


@app.command(help=_("Say what is wrong with this installation and how to mend it. Exits 1 if anything is."))
def doctor() -> None:
    from xladdin.cli.doctor import problems

    say(f"xlchrom {VERSION}, Python {sys.version.split()[0]}, {sys.executable}")
    found = list(problems())
    for problem in found:
        say(f"- {problem}")
    if found:
        raise typer.Exit(1)
    say(_("Nothing is wrong."))
