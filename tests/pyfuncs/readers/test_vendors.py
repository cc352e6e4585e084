"""What the vendors' files give beside the signal, and their text after Russian Windows or Excel has had it."""

import re
from datetime import datetime
from functools import cache

import numpy as np
import pytest
import xlsxwriter

from pyfuncs.errors import ReadError
from pyfuncs.readers import ReadOptions, read_run
from pyfuncs.text import decode, split_lines
from tests.support.needs import chromatogram

TEXTS = {
    "shimadzu-ascii/tolonen_multichannel.txt": ",",
    "shimadzu-ascii/lcsolution_sample7.txt": "\t",
    "chromeleon/gc_format_6.txt": "\t",
    "waters-arw/gpc_ri_two_row_header.arw": "\t",
    "waters-arw/gpc_elsd_vertical_header.arw": "\t",
    "ezchrom-asc/gc_3ch_comma.asc": ",",
}


@cache
def run_of(name):
    return read_run(chromatogram(name))


@cache
def rows_of(name):
    lines = split_lines(decode(chromatogram(name).read_bytes()))
    delimiter = TEXTS[name] if any(TEXTS[name] in line for line in lines[:9]) else "\t"
    return [line.split(delimiter) for line in lines[:-1]]


is_decimal = re.compile(r"-?\d+(\.\d+)?").fullmatch


def as_russian_excel(rows, path):
    width = max(map(len, rows))
    cells = [[cell.replace(".", ",") if is_decimal(cell) else cell.strip('"') for cell in row] for row in rows]
    text = "".join(";".join(row + [""] * (width - len(row))) + "\r\n" for row in cells)
    path.write_bytes(text.encode("cp1251", "replace"))


def as_unicode_text(rows, path):
    path.write_bytes("".join("\t".join(row) + "\r\n" for row in rows).encode("utf-16"))


def as_workbook(rows, path):
    with xlsxwriter.Workbook(path, {"in_memory": True}) as book:
        sheet = book.add_worksheet()
        for number, row in enumerate(rows):
            sheet.write_row(number, 0, [float(cell) if is_decimal(cell) else cell.strip('"') for cell in row])


@pytest.mark.parametrize("save", [as_russian_excel, as_unicode_text, as_workbook])
@pytest.mark.parametrize("name", TEXTS)
def test_a_vendors_text_saved_again_reads_the_same(name, save, tmp_path):
    save(rows_of(name), tmp_path / "again.dat")
    clean, again = run_of(name), read_run(tmp_path / "again.dat")
    assert (again.format, again.sample, again.injected) == (clean.format, clean.sample, clean.injected)
    for ours, theirs in zip(again.channels, clean.channels, strict=True):
        assert np.array_equal(ours.trace.signal, theirs.trace.signal)
        assert (ours.name, ours.trace.unit) == (theirs.name, theirs.trace.unit)
        assert ours.trace.dt_s == pytest.approx(theirs.trace.dt_s, rel=1e-6)
        assert [peak.area for peak in ours.file_peaks] == [peak.area for peak in theirs.file_peaks]


@pytest.mark.parametrize(
    ("name", "injected"),
    [
        ("shimadzu-ascii/tolonen_STD1-1.txt", datetime(2024, 8, 30, 10, 36, 6)),
        ("shimadzu-ascii/gc_fid_ladder.txt", datetime(2019, 7, 18, 19, 45, 56)),
        ("shimadzu-ascii/lcsolution_sample7.txt", datetime(2012, 2, 21, 12, 30, 32)),
        ("chromeleon/gc_format_1.txt", datetime(2025, 8, 22, 10, 30, 7)),
        ("chromeleon/gc_format_2.txt", datetime(2023, 7, 17, 15, 35, 22)),
        ("chromeleon/gc_format_3.txt", datetime(2023, 1, 17, 16, 45, 42)),
        ("chromeleon/gc_format_6.txt", datetime(2023, 12, 19, 13, 43, 35)),
        ("chromeleon/hplc_adenosine_1mM.txt", datetime(2023, 2, 2, 16, 12, 23)),
        ("ezchrom-asc/gc_3ch_comma.asc", datetime(2025, 9, 17, 15, 35, 14)),
        ("aia-cdf/CLASS10.CDF", datetime(1994, 6, 7, 9, 35, 56)),
    ],
)
def test_the_time_of_injection_and_the_sample(name, injected):
    run = run_of(name)
    assert run.injected == injected
    assert run.sample.encode() in chromatogram(name).read_bytes()
    assert run.sample or name.startswith("chromeleon/gc")  # some of those were exported with the name erased


def test_a_date_that_reads_both_ways_waits_for_the_option():
    path = chromatogram("waters-arw/gpc_ri_two_row_header.arw")
    run = read_run(path)
    assert (run.sample, run.injected) == ("PMMA62.2K", None)
    assert "--date-order" in run.warnings[0]
    assert read_run(path, ReadOptions(day_first=False)).injected == datetime(2022, 8, 2, 19, 14, 27)


@pytest.mark.parametrize(
    ("binary", "text", "last_digit"),
    [("tolonen_STD1-1.lcd", "tolonen_STD1-1.txt", 1e-3), ("FS19_214.gcd", "gc_fid_ladder.txt", 1)],
)
def test_a_shimadzu_binary_equals_its_own_text_export(binary, text, last_digit):
    runs = read_run(chromatogram(f"shimadzu-binary/{binary}")), read_run(chromatogram(f"shimadzu-ascii/{text}"))
    (ours,), (theirs,) = (run.channels for run in runs)
    assert (runs[0].sample, ours.name) == (runs[1].sample, theirs.name)
    assert ours.trace.t_last_s == pytest.approx(theirs.trace.t_last_s, abs=1e-3)
    assert np.abs(ours.trace.signal - theirs.trace.signal[-len(ours.trace) :]).max() <= 0.501 * last_digit
    assert theirs.file_peaks
    assert [p.area for p in ours.file_peaks] == pytest.approx([p.area for p in theirs.file_peaks], abs=last_digit)


def test_pressure_is_never_the_signal(tmp_path):
    source = chromatogram("shimadzu-ascii/tolonen_STD1-1.txt")
    assert b"Pressure" in source.read_bytes()
    assert [channel.trace.unit for channel in read_run(source).channels] == ["mV"]
    pump = re.sub(rb"Value \(\w+\)", b"Value (bar)", chromatogram("chromeleon/gc_format_6.txt").read_bytes())
    (tmp_path / "pump.txt").write_bytes(pump)
    with pytest.raises(ReadError, match="no column of detector signal"):
        read_run(tmp_path / "pump.txt")


def test_each_sheet_of_a_workbook_is_a_channel_and_a_number_turned_into_a_date_is_refused(tmp_path):
    def write(spoiled):
        with xlsxwriter.Workbook(tmp_path / "runs.xlsx") as book:
            book.add_worksheet("Заметки").write(0, 0, "Поверка 2026")
            for level, title in enumerate(("ПИД", "ДТП")):
                sheet = book.add_worksheet(title)
                sheet.write_column(2, 1, ["Время, с", *(n / 2 for n in range(40))])
                sheet.write_column(2, 2, ["Сигнал, мВ", *(level + n / 8 for n in range(40))])
            if spoiled:
                sheet.write_datetime(9, 2, datetime(2026, 5, 1), book.add_format({"num_format": "dd.mmm"}))
        return tmp_path / "runs.xlsx"

    channels = read_run(write(spoiled=False)).channels
    assert [(one.name, one.trace.dt_s, one.trace.signal[4]) for one in channels] == [
        ("ПИД Сигнал", 0.5, 0.5),
        ("ДТП Сигнал", 0.5, 1.5),
    ]
    with pytest.raises(ReadError, match="line 10, column 3"):
        read_run(write(spoiled=True))
