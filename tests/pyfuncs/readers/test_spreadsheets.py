"""Tables as Russian spreadsheets save them, in any mix."""

import itertools

import pytest
import xlsxwriter

from pyfuncs.errors import ReadError
from pyfuncs.readers import read_run
from pyfuncs.units import conversion_factor
from tests.support.office import convert

SIGNAL = [1200.5 + 7 * (n % 9) for n in range(60)]
UNITS = {
    "МВ": ("V", 1e-3), "MV": ("V", 1e-3), "МКВ": ("V", 1e-6), "мкСм/см": ("См", 1e-6), "µS/cm": ("См", 1e-6),
    "МКСМ/СМ": ("См", 1e-6), "нСм": ("S", 1e-9), "ПА": ("A", 1e-12), "нКл": ("C", 1e-9), "nC": ("Кл", 1e-9),
    "е.о.п.": ("AU", 1), "ЕД. ОПТ. ПЛ.": ("AU", 1), "мБ": ("AU", 1e-3), "mAU": ("Б", 1e-3), "мЕОП": ("AU", 1e-3),
    "ед. рефр.": ("RIU", 1), "µRIU": ("ед.рефр.", 1e-6), "10⁻⁶ ед.рефр.": ("RIU", 1e-6), "мкCм": ("S", 1e-6),
}  # fmt: skip
HEADING = ["Время (с)", "Высота (мВ)", "Площадь (мВ*с)"]


@pytest.mark.parametrize("unit", UNITS)
@pytest.mark.parametrize("form", ["Сигнал, {}", "Сигнал ({})", "{}", "Детектор 1 {}"])
def test_the_units_of_our_procedures_in_both_alphabets(tmp_path, unit, form):
    (tmp_path / "a.csv").write_text(f"Время, с;{form.format(unit)}\n0;1\n1;2\n2;4\n", encoding="utf-8")
    base, factor = UNITS[unit]
    assert conversion_factor(read_run(tmp_path / "a.csv").channels[0].trace.unit, base) == factor


def test_every_mix_of_encoding_delimiter_grouping_and_capitals(tmp_path):
    for page, mark, space, case in itertools.product(
        ("koi8-r", "cp1251", "cp866", "utf-8"), ";\t,", " \xa0", (str, str.upper, str.lower)
    ):
        rows = [("Время, с", "Сигнал, мВ"), *((f"{990 + n / 2:,.3f}", f"{y:,.3f}") for n, y in enumerate(SIGNAL))]
        rows[1:] = [[cell.replace(",", space).replace(".", ",") for cell in row] for row in rows[1:]]
        text = "".join(mark.join(f'"{cell}"' if mark == "," else cell for cell in row) + "\r\n" for row in rows)
        (tmp_path / "a.csv").write_bytes(case(text).encode(page))
        trace = read_run(tmp_path / "a.csv").channels[0].trace
        assert (trace.signal.tolist(), trace.dt_s, trace.unit) == (SIGNAL, 0.5, case("мВ")), (page, mark, space, case)


@pytest.fixture(scope="module")
def office(tmp_path_factory):
    """One folder for all conversions, so that LibreOffice makes its profile once."""
    return tmp_path_factory.mktemp("office")


@pytest.fixture(scope="module", params=["xlsx", "xls", "ods"])
def saved(request, tmp_path_factory, office):
    """A signal and a table of results, each with a hidden row and behind a hidden sheet."""
    folder, paths = tmp_path_factory.mktemp("sheets"), []
    tables = [["Время, с", "Сигнал, мВ"], *enumerate(SIGNAL)], [HEADING, *((60, 1.705, 20 + n * n) for n in range(5))]
    for name, rows in zip(("signal", "results"), tables, strict=True):
        with xlsxwriter.Workbook(path := folder / f"{name}.xlsx") as book:
            hidden, sheet = book.add_worksheet("Скрытый"), book.add_worksheet("Данные")
            sheet.activate()
            hidden.hide()
            for row, cells in enumerate(rows, 2):
                sheet.write_row(row, 1, cells)
                hidden.write_row(row, 0, cells)
            sheet.set_row(4, options={"hidden": True})
        paths.append(path if request.param == "xlsx" else convert(path, request.param, office))
    return paths


def test_hidden_rows_of_results_are_skipped_with_a_warning_and_those_of_a_signal_count(saved):
    signal, results = map(read_run, saved)
    assert signal.channels[0].trace.signal.tolist() == SIGNAL
    assert [(one.peaks[0].height, one.peaks[0].area) for one in results.injections] == [
        (1.705, s) for s in (20, 24, 29, 36)
    ]
    assert "left out: 5." in results.warnings[0]


def test_a_stray_cell_in_the_far_corner_is_refused_before_it_takes_the_memory(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "a.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, HEADING)
        sheet.write(1_000_000, 16_000, 1)
    with pytest.raises(ReadError, match="far outside"):
        read_run(tmp_path / "a.xlsx")
