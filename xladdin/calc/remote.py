"""The Desk and Book protocols for Calc: each call goes over the channel to the extension."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import astuple
from pathlib import Path
from typing import Any

from pyfuncs.functions import CellError, Omitted, Rows
from xladdin.book import Area
from xladdin.calc.extension.channel import Channel


def from_json(value: Any) -> Any:
    if isinstance(value, list):
        return [from_json(item) for item in value]
    if isinstance(value, dict):
        return CellError(value["error"]) if "error" in value else Omitted.ARGUMENT
    return float(value) if isinstance(value, int) and not isinstance(value, bool) else value


def to_json(value: object) -> object:
    if isinstance(value, list):
        return [to_json(item) for item in value]
    return {"error": value.value} if isinstance(value, CellError) else value


class CalcBook:
    def __init__(self, channel: Channel, key: str) -> None:
        self._channel, self._key = channel, key

    def _call(self, method: str, *arguments: object) -> Any:
        return self._channel.call(
            self._key, method, *(astuple(one) if isinstance(one, Area) else one for one in arguments)
        )

    def names(self) -> list[str]:
        return list(self._call("names"))

    def locate(self, name: str) -> Area | None:
        return Area(*found) if (found := self._call("locate", name)) else None

    def sheets(self) -> list[str]:
        return list(self._call("sheets"))

    def read(self, area: Area) -> Rows:
        return list(from_json(self._call("read", area)))

    def formulas(self, area: Area) -> list[list[str]]:
        return list(self._call("formulas", area))

    def write(self, corner: Area, rows: Rows) -> None:
        self._call("write", corner, rows)

    def add_sheet(self, title: str, hidden: bool) -> None:
        self._call("add_sheet", title, hidden)

    def remove_sheet(self, title: str) -> None:
        self._call("remove_sheet", title)

    def define(self, name: str, area: Area | None) -> None:
        self._call("define", name, area)

    def tidy_table(self, area: Area) -> None:
        self._call("tidy_table", area)

    def raise_row(self, cell: Area, height_pt: float) -> None:
        with suppress(Exception):  # an extension of the first release lacks it; the sheet's own rule then says so
            self._call("raise_row", cell, height_pt)

    def recalculate(self) -> None:
        self._call("recalculate")

    def key(self) -> str:
        return self._key

    def path(self) -> Path | None:
        return Path(found) if (found := self._call("path")) else None

    def active_cell(self) -> Area | None:
        return Area(*found) if (found := self._call("active_cell")) else None

    def recalculate_cell(self, cell: Area) -> None:
        self._call("recalculate_cell", cell)

    def show(self, cell: Area) -> None:
        self._call("show", cell)

    def export_pdf(self, path: Path, omitted: Sequence[str]) -> None:
        self._call("export_pdf", str(path), list(omitted))

    def save_copy(self, path: Path) -> None:
        self._call("save_copy", str(path))


class CalcDesk:
    def __init__(self, channel: Channel) -> None:
        self._channel = channel

    def _call(self, method: str, *arguments: object) -> Any:
        return self._channel.call("desk", method, *arguments)

    def active_book(self) -> CalcBook | None:
        return CalcBook(self._channel, key) if (key := self._call("active_book")) else None

    def open_book(self, path: Path) -> CalcBook:
        return CalcBook(self._channel, self._call("open_book", str(path)))

    def tell(self, text: str, is_problem: bool) -> None:
        self._call("tell", text, is_problem)

    def confirm(self, question: str) -> bool:
        return bool(self._call("confirm", question))

    def choose(self, prompt: str, options: Sequence[str]) -> int | None:
        return None if (choice := self._call("choose", prompt, list(options))) is None else int(choice)

    def ask(self, prompt: str, default: str) -> str | None:
        return None if (text := self._call("ask", prompt, default)) is None else str(text)

    def pick_files(self, title: str, many: bool) -> list[Path]:
        return [Path(path) for path in self._call("pick_files", title, many)]

    def pick_folder(self, title: str) -> Path | None:
        return Path(path) if (path := self._call("pick_folder", title)) else None

    def pick_target(self, title: str, suggestion: Path) -> Path | None:
        return Path(path) if (path := self._call("pick_target", title, str(suggestion))) else None
