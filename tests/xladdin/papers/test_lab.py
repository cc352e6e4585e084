"""The lab's means and details, as they pass from the profile and from last year into a workbook."""

import pytest

from tests.support.needs import ROOT
from workbooks.procedures import find_procedure
from xladdin.book import text_of
from xladdin.commands.entries.inputs import set_inputs
from xladdin.commands.filling import Filling, fill
from xladdin.commands.laboratory.means import without_stale_details
from xladdin.commands.laboratory.profile import read_profile, unlike_the_profile, with_profile
from xladdin.commands.verdict.results import reduced_scope
from xladdin.file import FileBook
from xladdin.file.templates import blank_book

LAB = {
    "organization": "ЦСМ",
    "standard_1": "ГСО 8749-2006",
    "standard_1_serial": "А",
    "standard_1_year": "2025",
    "standard_1_until": "01.06.2027",
}


def blank(**inputs):
    set_inputs(book := blank_book(find_procedure("stb-1287")), inputs)
    return book


@pytest.mark.parametrize(
    ("settings", "emptied"),
    [
        ({"standard_1": "ГСО 1002-76"}, {"serial", "year", "until"}),
        ({"standard_1_serial": "Б", "standard_1_year": "2026"}, {"until"}),
        ({"standard_1": "гсо 8749–2006", "standard_1_serial": "A"}, set()),
    ],
)
def test_another_means_does_not_inherit_the_old_ones_details(settings, emptied):
    whole = without_stale_details(blank(**LAB), settings, warnings := [])
    assert whole == {f"standard_1_{part}": "" for part in emptied} | settings
    assert len(warnings) == (1 if emptied else 0)


def test_the_profile_gives_its_date_to_its_own_lot_alone_however_it_is_spelt():
    assert with_profile(blank(), LAB, {"standard_1": "ГСО  8749–2006"})["standard_1_until"] == "01.06.2027"
    assert with_profile(blank(), LAB, {"standard_1_serial": "Б"})["standard_1_until"] == ""


def test_what_differs_from_the_profile_is_told():
    book, old = blank(**LAB, chief="Прежний"), FileBook.open(ROOT / "tests/fixtures/format-1/verification.xlsx")
    set_inputs(old, {"standard_1": LAB["standard_1"]})
    assert unlike_the_profile(book, LAB) == []
    assert "01.03.2026" in unlike_the_profile(book, LAB | {"standard_1_until": "01.03.2026"})[0]
    assert unlike_the_profile(book, LAB, renewed=True)[0].endswith(": Прежний (Реквизиты!B71).")
    assert "upgrade" in unlike_the_profile(old, LAB)[0]


def test_verifiers_may_be_a_list(tmp_path):
    (tmp_path / "lab.toml").write_text('verifiers = ["А", "Б"]', encoding="utf-8")
    assert read_profile(tmp_path / "lab.toml") == {"verifier_1": "А", "verifier_2": "Б"}


def test_a_dash_is_a_blank_and_a_thermometer_is_no_standard():
    means = {"standard_1": "Нет", "auxiliary_1": "58550-14", "auxiliary_2_title": "Секундомер"}
    fill(book := blank(), Filling(settings=means | {"serial": "б/н", "verifier": "—", "scope": "-"}))
    gaps = text_of(book, "draft_gaps")
    assert "образец" in gaps
    assert "поверитель" in gaps
    assert "заводской" not in gaps
    assert (text_of(book, "used_means"), text_of(book, "used_scope")) == ("58550-14; Секундомер", "в полном объёме")
    assert [reduced_scope(blank(scope=one)) for one in ("–", "В полном объеме МП", "ПИД")] == ["", "", "ПИД"]
