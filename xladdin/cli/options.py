"""Options that several commands share."""

import inspect
from collections.abc import Callable
from dataclasses import dataclass
from enum import StrEnum
from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

from pyfuncs.i18n import _


class DecimalMark(StrEnum):
    POINT = "point"
    COMMA = "comma"


class DateOrder(StrEnum):
    DMY = "dmy"
    MDY = "mdy"


ProcedureName = Annotated[
    str,
    Argument(
        metavar="PROCEDURE", help=_("An id from `xlchrom procedures`, a TOML file, or a workbook that carries one.")
    ),
]
DetectorNames = Annotated[
    list[str] | None,
    Option("--detector", metavar="D", help=_("The detector, such as ПИД or FID. Give it once for each of several.")),
]
Files = Annotated[
    list[str] | None,
    Option(
        "--files",
        metavar="[D:]ROLE=PATH",
        help=_("The files for one role, as in TCD:series=DIR, or one detector's folder, as in TCD:folder=DIR."),
    ),
]
Output = Annotated[Path, Option("--output", "-o", metavar="BOOK.xlsx", help=_("The workbook to write."))]
Peaks = Annotated[
    list[str] | None,
    Option(
        "--peak",
        metavar="NAME@SECONDS",
        help=_(
            "Name the peak near this time, or give the name that the files have for it. The first is the control peak."
        ),
    ),
]
Settings = Annotated[
    list[str] | None, Option("--set", metavar="KEY=VALUE", help=_("Fill the input cell of this name."))
]
ChannelName = Annotated[
    list[str] | None,
    Option("--channel", metavar="[D:]C", help=_('The channel, where a file has several; or an ion, as "m/z 321".')),
]
UnitName = Annotated[
    list[str] | None,
    Option("--unit", metavar="U", help=_("The unit of files that state none; others are converted to it.")),
]
TimeUnit = Annotated[str, Option("--time-unit", metavar="s|min|ms", help=_("The time unit of tables that state none."))]
Decimal = Annotated[DecimalMark | None, Option("--decimal", help=_("The decimal mark, where a table leaves it open."))]
Dates = Annotated[DateOrder | None, Option("--date-order", help=_("The order of day and month in dates with slashes."))]
Pdf = Annotated[bool, Option("--pdf", help=_("Also write BOOK.pdf, through LibreOffice or Excel."))]
AsJson = Annotated[bool, Option("--json", help=_("Print JSON alone."))]
BookPath = Annotated[Path, Argument(metavar="BOOK.xlsx", help=_("The workbook."))]
Elsewhere = Annotated[
    Path | None, Option("--output", "-o", metavar="OUT.xlsx", help=_("Write here, not over the workbook."))
]
Lab = Annotated[Path | None, Option("--lab", metavar="FILE", help=_("A lab's profile, in place of your own."))]
Filter = Annotated[
    list[str] | None,
    Option("--filter", metavar="KIND:POINTS", help=_("Filter all layers: average, savgol, gaussian, median or none.")),
]
IntegrationSettings = Annotated[
    list[str] | None,
    Option(
        "--integration", metavar="KEY=VALUE", help=_("An integration setting; source=vendor takes the file's peaks.")
    ),
]
Properties = Annotated[
    list[str] | None,
    Option("--property", metavar="[LAYER:]NAME=VALUE", help=_("Set a property of the workbook or of a layer.")),
]


@dataclass(frozen=True)
class Loading:
    """The options of every command that loads data."""

    files: Files = None
    settings: Settings = None
    smoothing: Filter = None
    integration: IntegrationSettings = None
    properties: Properties = None
    channel: ChannelName = None
    unit: UnitName = None
    time_unit: TimeUnit = ""
    decimal: Decimal = None
    dates: Dates = None
    pdf: Pdf = False
    as_json: AsJson = False


def with_loading(command: Callable[..., None]) -> Callable[..., None]:
    """Give a command the options of `Loading`, which it receives together as its first argument."""
    shared, own = inspect.signature(Loading).parameters, list(inspect.signature(command).parameters.values())[1:]

    def gathered(**given: Any) -> None:
        command(Loading(**{name: given.pop(name) for name in shared}), **given)

    every = [*own, *shared.values()]
    gathered.__name__, gathered.__annotations__ = command.__name__, {one.name: one.annotation for one in every}
    gathered.__signature__ = inspect.Signature(every)  # type: ignore[attr-defined]
    return gathered
