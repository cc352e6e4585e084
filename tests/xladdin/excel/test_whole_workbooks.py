"""Filled templates in the model of Excel, computed by pyOpenVBA's formula engine with a decimal comma."""

import shutil
from types import SimpleNamespace

import pytest

import xladdin
from pyfuncs.errors import XlchromError
from tests.support.excel_demos import demo_book
from tests.support.excel_desk import ModelDesk
from tests.support.excel_engine import decimal_comma
from tests.support.jobs import GAS_SETTINGS, named, xlchrom
from workbooks.procedures import shipped_ids
from xladdin.book import Area, value_of
from xladdin.file import FileBook
from xladdin.papers.audit import audit


@pytest.fixture(autouse=True)
def russian_excel(no_pictures):
    with decimal_comma():
        yield


@pytest.mark.parametrize("procedure", shipped_ids())
def test_excels_engine_gives_what_ours_does(procedure, tmp_path):
    desk = ModelDesk(demo_book(tmp_path, procedure))
    desk.book.recalculate()
    desk.book.save_copy(tmp_path / "theirs.xlsx")
    assert value_of(desk.book, "issued_code") == "pass"
    assert audit(FileBook.open(tmp_path / "theirs.xlsx")) == ([], [])


def test_a_save_writes_nothing_and_the_papers_are_issued_from_a_synced_folder(tmp_path, monkeypatch):
    path = demo_book(tmp_path / "OneDrive/Мои поверки", "dionex-ics")
    desk = ModelDesk(path)
    calls = desk.before_save()
    assert [call for call in calls if call.endswith("=")] == []
    assert len(calls) <= 200

    monkeypatch.setenv("OneDriveConsumer", str(tmp_path / "OneDrive"))
    desk.workbook._target.url = f"https://d.docs.live.net/0123abcd/Мои%20поверки/{path.name}"
    desk.book.show(desk.book.locate("inspection"))
    assert "Drop Down 1" in [shape.Name for shape in desk.workbook.ActiveSheet.Shapes]
    own = ["FIXED(0.008025,5)", '"T = "&(0.1+0.2)', '1E-12&" г/с"', "FIXED(12345.67,1)", '"итог "&(1>0)']
    desk.book.enter(Area(desk.workbook.ActiveSheet.Name, 1, 30), [own], [""] * 5, [])
    assert desk.book.read(Area(desk.workbook.ActiveSheet.Name, 1, 30, 1, 2)) == [["0,00803", "T = 0,3"]]
    calls = desk.press("issue")
    assert (desk.problems, desk.told) == ([], [])
    assert path.with_suffix(".certificate.pdf").is_file()
    assert len(calls) <= 2000
    assert xlchrom("check", path).code == 0


def test_a_script_makes_the_same_calls_on_an_open_workbook_as_on_a_closed_one(job, tmp_path):
    xlchrom("new", "stb-1287", "--detector=FID", "-o", tmp_path / "open.xlsx")
    shutil.copy(tmp_path / "open.xlsx", tmp_path / "closed.xlsx")
    desk = ModelDesk(tmp_path / "open.xlsx")
    desk.excel.application.Workbooks.Add()  # another workbook is in front
    book, files = SimpleNamespace(api=desk.workbook), {"series": job.series, "repeat": job.repeat, "noise": job.noise}
    with pytest.raises(XlchromError, match="no such file"):
        xladdin.load(book, noise=tmp_path / "absent.csv")
    results = [
        xladdin.load(one, **files, peaks={"пропан": 60}, inputs=GAS_SETTINGS)
        for one in (book, tmp_path / "closed.xlsx")
    ]
    for result in (*results, xladdin.read_book(book)):
        assert result.verdict == "pass", result.checks.query("status == 'missing'").index
        assert result.checks.loc["rsd_area", "value"] == pytest.approx(0.3 * (10 / 9) ** 0.5, rel=1e-3)
    papers = xladdin.issue(book, folder=tmp_path / "papers").papers
    assert [one.name for one in papers if one.is_file()] == ["open.protocol.pdf", "open.certificate.pdf"]
    assert named(tmp_path / "open.xlsx", "verdict") == "годен"
