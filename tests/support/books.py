"""Workbooks that are quick to make and to change: a column of formulas, and the smallest verification."""

from datetime import timedelta

import xlsxwriter

from tests.support.jobs import START, scattered, sets, write_series, xlchrom
from xladdin.book import Area
from xladdin.book.record import read_record
from xladdin.commands.entries.inputs import set_inputs
from xladdin.commands.filling import Filling, fill
from xladdin.file import FileBook


def formula_book(path, formulas):
    with xlsxwriter.Workbook(path) as book:
        book.set_properties({"author": "Лаборатория"})
        book.add_worksheet("Лист").write_column(0, 0, [f"={formula}" for formula in formulas])
    return path


def column(path, count):
    return [value for (value,) in FileBook.open(path).read(Area("Лист", 1, 1, count))]


def stored(path):
    return read_record(FileBook.open(path))


def type_into(path, name, value, down=0, right=0):
    """What a user does in a spreadsheet with no add-in: one cell changes, and nothing is computed."""
    book = FileBook.open(path)
    area = book.locate(name)
    book.write(Area(area.sheet, area.row + down, area.column + right), [[value]])
    book.save(path)


def typed(path, **settings):
    """The workbook in memory with these inputs typed, and nothing computed."""
    set_inputs(book := FileBook.open(path), {key: str(value) for key, value in settings.items()})
    return book


def changed(path, **settings):
    """The workbook in memory, as `xlchrom calc --set` would leave it."""
    fill(book := FileBook.open(path), Filling(settings={key: str(value) for key, value in settings.items()}))
    return book


def change(path, **settings):
    changed(path, **settings).save(path)
    return path


SMALL_PROCEDURE = """
format = 2
id = "small"
title = "Хроматографы газовые"
document = "МП 1-2020"
operations = [
    { kind = "confirm", key = "inspection", title = "Внешний осмотр пройден" },
    { kind = "repeatability", omit = ["rsd_time", "rsd_height"], runs = { least = 6, most = 8 } },
]
detectors = [
    { names = ["ПИД", "FID"], response = "mass", open_limits = ["rsd_area"] },
    { names = ["ЭЗД", "ECD"], response = "mass", open_limits = ["rsd_area"] },
    { names = ["ДТП", "TCD"], response = "concentration", open_limits = ["rsd_area"] },
]
"""


class SmallJob:
    """Like GasJob, but with only an inspection and the RSD of eight areas, which is `percent`·√(8/7).

    Its workbook is computed in less than half the time, so it serves wherever the procedure is not the point.
    """

    def __init__(self, folder, seed=0, days=0, percent=0.3):
        self.folder, self.book, self.procedure = folder, folder / "book.xlsx", folder / "small.toml"
        runs = scattered(8, height=800 + seed, area=4000 * (1 + seed / 1e4), percent=percent)
        self.series = write_series(folder / "series", runs, start=START + timedelta(days=days), seed=seed)
        self.procedure.write_text(SMALL_PROCEDURE, encoding="utf-8")

    def verify(self, *more, detector="ПИД", **changes):
        settings = sets(**{"inspection": "да", "limit_rsd_area": 1} | changes)
        options = ["--detector", detector, "--series", self.series, "--peak", "пропан@60", "-o", self.book, "--json"]
        return xlchrom("verify", self.procedure, *options, *settings, *more)
