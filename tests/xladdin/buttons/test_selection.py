import numpy as np
import pytest

from pyfuncs.functions import CellError
from tests.support.new_books import desk_with_new_book
from xladdin.book import Area
from xladdin.book.record import read_record

SIGNAL = np.random.default_rng(1).normal(5, 0.01, 400).round(6)


@pytest.fixture
def desk(tmp_path):
    desk = desk_with_new_book(tmp_path / "a.xlsx")
    desk.book.add_sheet("Вставка", hidden=False)
    rows = [[n / 100, "-", float(value)] for n, value in enumerate(SIGNAL)]
    desk.book.write(Area("Вставка", 1, 1), [["Время, мин", "", "Сигнал, пА"], *rows])
    return desk


def test_two_columns_with_headings_become_the_baseline(desk):
    desk.book.blocks = [Area("Вставка", 1, 3, 401), Area("Вставка", 1, 1, 401)]
    desk.press("selection", "улевой")
    layer = read_record(desk.book).layers[3]
    assert (layer.trace.dt_s, layer.unit) == (pytest.approx(0.6), "пА")
    assert layer.trace.signal == pytest.approx(SIGNAL)
    assert "C1-C401" in layer.source.file


def test_with_no_headings_the_units_are_asked_for(desk):
    desk.book.blocks = [Area("Вставка", 2, 1, 400), Area("Вставка", 2, 3, 400)]
    desk.press("selection", "Другой слой", "40", "минуты", "пА")
    assert read_record(desk.book).layers[40].trace.dt_s == pytest.approx(0.6)


@pytest.mark.parametrize("blocks", [[], [(1, 1, 400)], [(1, 1, 400), (2, 3, 400)], [(1, 1, 1, 3)]])
def test_another_selection_is_explained(desk, blocks):
    desk.book.blocks = [Area("Вставка", *one) for one in blocks]
    assert "Выделите столбец" in desk.press("selection", fails=True)


@pytest.mark.parametrize("cell", [None, "нет", CellError.NA])
def test_a_hole_in_the_numbers_is_named(desk, cell):
    desk.book.write(Area("Вставка", 50, 3), [[cell]])
    desk.book.blocks = [Area("Вставка", 1, 1, 401, 3)]
    assert "C50" in desk.press("selection", fails=True)


def test_numbers_pasted_as_text_count(desk):
    desk.book.write(Area("Вставка", 2, 1), [["0", "-", "5,25"]])
    desk.book.blocks = [Area("Вставка", 1, 3, 401), Area("Вставка", 1, 1, 401)]
    desk.press("selection", "улевой")
    assert read_record(desk.book).layers[3].trace.signal == pytest.approx([5.25, *SIGNAL[1:]])


def test_a_refusal_names_the_cells_and_no_file(desk):
    desk.book.write(Area("Вставка", 50, 1), [[0.0]])
    desk.book.blocks = [Area("Вставка", 1, 1, 401), Area("Вставка", 1, 3, 401)]
    said = desk.press("selection", "улевой", fails=True)
    assert "A1-A401" in said
    assert ".xlsx" not in said
