"""The lab's list of means, and each verification's pick from it."""

from datetime import date
from pathlib import Path

import openpyxl
import pytest

from tests.support.books import SmallJob
from tests.support.desks import FileDesk
from tests.support.jobs import named, sets, xlchrom
from xladdin.book import text_of

CYLINDER, ANTHRACENE = "ГСО 10540-2014", "ГСО 8749-2006"


@pytest.fixture
def job(tmp_path):
    return SmallJob(tmp_path)


def table_with(*rows):
    path = Path(xlchrom("lab", "--means").out.strip())
    book = openpyxl.load_workbook(path)
    for row in rows:
        book.active.append(row)
    book.save(path)
    return path


@pytest.fixture
def long_list():
    xlchrom("lab", *sets(standard_1=CYLINDER, standard_1_until="01.01.2020"))
    others = [("стандартный образец", f"ГСО {number}-2020") for number in range(1, 41)]
    lots = [("Стандартный образец", ANTHRACENE, "антрацен", 2025, lot, None, date(2027, lot, 1)) for lot in (3, 6)]
    return table_with(*others, *lots, ("вспомогательное СИ", "58550-14", "Термогигрометр", None, "0012"))


def test_the_profiles_means_move_into_the_table_and_only_picked_ones_reach_a_workbook(long_list, tmp_path):
    assert openpyxl.load_workbook(long_list).active["B3"].value == CYLINDER
    xlchrom("new", "dionex-ics", "--detector", "ED", "-o", empty := tmp_path / "empty.xlsx")
    assert named(empty, "used_means") is None
    picks = sets(standard_1=ANTHRACENE, standard_1_serial="6", auxiliary_1="58550-14")
    xlchrom("new", "dionex-ics", "--detector", "ED", *picks, "-o", book := tmp_path / "book.xlsx")
    assert named(book, "used_means") == f"антрацен {ANTHRACENE} № 6, до 01.06.2027; Термогигрометр 58550-14 № 0012"


def test_a_number_with_two_lots_takes_the_date_of_neither_and_says_so(long_list, job):
    done = job.verify(standard_1=ANTHRACENE)
    assert named(job.book, "standard_1_until") is None
    assert f"{ANTHRACENE} as valid until" in done.err


def test_the_buttons_pick_and_next_year_keeps_the_pick_with_its_new_date(long_list, tmp_path):
    desk = FileDesk()
    desk.press("new", "UltiMate", "VWD-3100", ["№ 3,"], book := tmp_path / "book.xlsx")
    assert text_of(desk.book, "used_means") == f"антрацен {ANTHRACENE} № 3, до 01.03.2027"
    assert "не больше" not in desk.press("means", ["ГСО 1-2020", "№ 6,"])
    assert "место для 5" in desk.press("means", ["ГСО 2"], fails=True)
    desk.book.save()
    table = openpyxl.load_workbook(long_list)
    table.active["G45"] = "01.06.2028"
    table.save(long_list)
    xlchrom("next", book, "-o", new := tmp_path / "next.xlsx")
    assert named(new, "used_means") == f"ГСО 1-2020; антрацен {ANTHRACENE} № 6, до 01.06.2028"


def test_a_profile_with_no_table_enters_all_its_standards_aloud_unless_one_is_picked(job):
    xlchrom("lab", *sets(standard_1=CYLINDER, standard_1_until="01.01.2020", standard_2=ANTHRACENE, standard_9="ГСО 9"))
    done = job.verify()
    assert done.blocking == {"standard_expired"}
    assert "No standard was picked" in done.err
    for number in (ANTHRACENE, "ГСО 9"):
        assert job.verify(standard_1=number).code == 0
        assert named(job.book, "used_means") == number


@pytest.mark.parametrize(
    ("row", "cell"),
    [
        (("баллон", CYLINDER), "A3"),
        ((None, CYLINDER), "A3"),
        (("эталон", "1", None, None, None, None, "скоро"), "G3"),
        (("эталон", "1", None, None, None, None, 2027), "G3"),
        (("стандартный образец", "1", None, "25"), "D3"),
    ],
)
def test_a_mistake_in_the_table_is_named_by_its_cell(row, cell):
    path = table_with(row)
    assert f"{path}, {cell}:" in xlchrom("lab").err


def test_calc_takes_the_lists_date_and_a_means_with_none_is_told_of(job):
    assert job.verify().code == 0
    path = table_with(("эталон", "1", None, None, None, None, "01.01.2020"), ("эталон", "2"), ("эталон", "3"))
    table = openpyxl.load_workbook(path)
    table.active.merge_cells("G3:G4")
    table.save(path)
    assert xlchrom("calc", job.book, *sets(etalon_1="2"), "--json").blocking == {"standard_expired"}
    assert "no last valid day for 3" in job.verify(etalon_1="3").err
