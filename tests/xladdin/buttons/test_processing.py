"""The buttons for peak review, processing and the record."""

import pytest

from pyfuncs.filters import FilterKind, Smoothing
from tests.support.desks import FileDesk
from xladdin.book import Area, value_of, values_of
from xladdin.book.record import read_record


@pytest.fixture
def desk(job, verified):
    desk = FileDesk()
    desk.open_book(job.book)
    return desk


def type_into_table(desk, down, right, value):
    table = desk.book.locate("xlchrom_peaks")
    desk.book.write(Area(table.sheet, table.row + down, table.column + right), [[value]])


def test_review_by_buttons_and_a_warning_before_it_is_undone(desk):
    assert "«Пики»" in desk.press("apply", fails=True)
    desk.press("tables")
    assert (desk.book.shown.sheet, value_of(desk.book, "view_layer")) == ("Пики", 4)
    assert "нет правок" in desk.press("apply")
    type_into_table(desk, 2, 3, 90.0)
    assert "90" in desk.press("apply", "только", fails=True)
    desk.press("tables", False)
    type_into_table(desk, 2, 3, 50.0)
    assert desk.press("apply", "только").endswith("1.")
    assert "размечен вручную" in values_of(desk.book, "xlchrom_peaks")
    desk.press("integration", "площадь", "10", False)
    assert read_record(desk.book).integration.min_area == 0
    assert "наименьшая площадь: 10" in desk.press("integration", "площадь", "10", True)
    assert "размечен вручную" not in values_of(desk.book, "xlchrom_peaks")
    desk.press("integration", "по умолчанию")
    assert read_record(desk.book).integration.min_area == 0


def test_the_button_splits_a_peak_in_every_run_and_merges_it_again(desk):
    whole = value_of(desk.book, "series_mean_area")
    desk.press("tables")
    desk.press("correct", "пропан", "перпендикуляр", "61", "во всех")
    assert value_of(desk.book, "series_mean_area") < 0.8 * whole
    assert "не во всех" not in value_of(desk.book, "remarks")
    desk.press("correct", "пропан", "Объединить", "во всех")
    assert value_of(desk.book, "series_mean_area") == pytest.approx(whole, rel=1e-3)
    assert "по обе стороны" in desk.press("correct", "пропан", "базовую", "70", "80", "только", fails=True)


def test_filter_property_calibration_and_journal(desk):
    desk.press("filter", "Савицкого", "8")
    desk.press("filter", "медианный", "1", fails=True)
    desk.press("property", "4:DeadTime=12,5")
    desk.press("calibrate", "B·x + C", "площадь", "Титр", "4=1; 5=2,5")
    desk.press("calibrate", "A·x²", "площадь", "Титр", ..., fails=True)
    desk.press("journal")
    record = read_record(desk.book)
    assert (record.smoothing, record.layers[4].properties["deadtime"]) == (
        Smoothing(FilterKind.SAVITZKY_GOLAY, 8),
        12.5,
    )
    assert (record.layers[5].amounts, record.calibrations[0].curve) == ({"пропан": {"titre": 2.5}}, 1)
    assert (desk.book.shown.sheet, values_of(desk.book, "xlchrom_journal")[-5]) == ("Журнал", "градуировка")


def test_check_and_export(desk, tmp_path):
    assert "не найдено" in desk.press("check")
    desk.book.write(desk.book.locate("series_rsd_area"), [[1e-15]])
    assert "Сходимость!H" in desk.press("check", fails=True)
    assert desk.press("export", "AIA", tmp_path / "слои").endswith("25.")
    assert len(list((tmp_path / "слои").glob("*.cdf"))) == 25


def test_a_new_peak_window_holds_the_verdict_until_it_is_applied(desk):
    desk.book.write(desk.book.locate("peak_window"), [[0.1]])
    desk.book.recalculate()
    assert "окно поиска пика изменено" in value_of(desk.book, "data_faults")
    desk.press("recalculate")
    assert value_of(desk.book, "series_count") == 6
