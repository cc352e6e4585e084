"""One gate before every paper, copy, register row and upload; and nothing is written unless all of it can be."""

import json
import os
import re
import shutil
from datetime import date, timedelta
from pathlib import Path

import openpyxl
import pytest

from pyfuncs.errors import WorkbookError
from tests.support.books import SmallJob, change, changed, stored, type_into, typed
from tests.support.desks import FileDesk, OpenFile
from tests.support.jobs import FILED, GasJob, named, sets, xlchrom
from tests.support.needs import ROOT
from xladdin import read_book
from xladdin.book import saving
from xladdin.book.saving import named_after, write_together
from xladdin.buttons import press
from xladdin.commands.verdict.number_spelling import say_the_same
from xladdin.commands.verdict.results import read_results
from xladdin.file import FileBook
from xladdin.papers.conflicts import Verification, contradictions, shared_recordings
from xladdin.papers.gate import UnfinishedError, admit, wrong_details
from xladdin.papers.joined_workbooks import changed_companions, lost_companions

pytestmark = pytest.mark.xdist_group("test_gate")


@pytest.fixture(autouse=True)
def printer(monkeypatch):
    """No spreadsheet program is started: what matters here is whether a PDF is written."""

    def printed(path, *_kind):
        path.with_suffix(".pdf").write_bytes(b"%PDF " + os.urandom(8))
        return path.with_suffix(".pdf")

    monkeypatch.setattr("xladdin.jobs.printing.converted", printed)
    monkeypatch.setattr(FileDesk, "print_file", lambda _desk, path: printed(path))
    monkeypatch.setattr(OpenFile, "export_pdf", lambda _book, path, _omitted: printed(path))


@pytest.fixture(scope="module")
def finished(tmp_path_factory):
    """Two detectors of one instrument."""
    jobs = [SmallJob(tmp_path_factory.mktemp("gate"), seed) for seed in (0, 1)]
    for job, detector in zip(jobs, ("ПИД", "ЭЗД"), strict=True):
        assert job.verify(detector=detector, **FILED).code == 0
    return [job.book for job in jobs]


@pytest.fixture
def book(finished, tmp_path):
    return Path(shutil.copy(finished[0], tmp_path / "a.xlsx"))


def pressed(button, *answers):
    def way_out(book):
        desk = FileDesk()
        desk.open_book(book)
        desk.answers = [book.with_name(name) for name in answers]
        press(button, desk, desk.books)
        return "".join(desk.problems)

    return way_out


def registered(book):
    (row,) = json.loads(xlchrom("batch", book, "-o", book.parent / "r/register.xlsx", "--json").out)
    return row["error"] or ""


WAYS_OUT = {
    "issue": lambda book: xlchrom("issue", book).err,
    "--pdf": lambda book: xlchrom("calc", book, "--pdf").err,
    "export": lambda book: xlchrom("export", book, "--format", "xlsx").err,
    "arshin": lambda book: xlchrom("arshin", book, "-o", book.with_name("up.xml")).err,
    "batch": registered,
    "Оформить": pressed("issue"),
    "Сохранить PDF": pressed("pdf", "a.pdf"),
    "Копия для заказчика": pressed("customer", "copy.xlsx"),
}


BOOKS = ("a.xlsx", "a.backup-1.xlsx", "b.xlsx")


def papers(book):
    return sorted(one.name for one in book.parent.iterdir() if one.is_file() and one.name not in BOOKS)


TOMORROW = f"{date.today() + timedelta(days=1):%d.%m.%Y}"
FUTURE_YEAR = str(date.today().year + 4)


@pytest.fixture(scope="module")
def flawed(finished, tmp_path_factory):
    """With a date and a year in the future, and an interval in days. Also what the command that made it said."""
    book = tmp_path_factory.mktemp("flawed") / "a.xlsx"
    flaws = sets(verified_on=TOMORROW, manufacture_year=FUTURE_YEAR, interval_months=365)
    done = xlchrom("calc", finished[0], *flaws, *sets(reason_dates_of_two_years="часы сбиты"), "-o", book)
    assert done.code == 0
    return book, done.err


@pytest.mark.parametrize("way", ["Оформить", "Сохранить PDF", "Копия для заказчика"])
def test_a_sound_workbook_goes_out_by_every_button(book, way):
    """`test_any_name_that_the_workbook_can_have_serves_its_papers` takes one through every command."""
    assert WAYS_OUT[way](book) == ""
    assert papers(book)


@pytest.mark.parametrize("way", WAYS_OUT)
def test_a_flawed_workbook_goes_out_no_way(flawed, way, tmp_path):
    said = WAYS_OUT[way](book := Path(shutil.copy(flawed[0], tmp_path)))
    assert TOMORROW in said
    assert FUTURE_YEAR in said
    assert "«365»" in said
    assert papers(book) == []


@pytest.fixture(scope="module")
def joined_then_failed(finished, tmp_path_factory):
    """A folder with a.xlsx, and b.xlsx, which failed after it was joined. Also where b.xlsx was at the time."""
    folder, origin = tmp_path_factory.mktemp("joined"), tmp_path_factory.mktemp("origin") / "b.xlsx"
    book = shutil.copy(finished[0], folder / "a.xlsx")
    assert xlchrom("join", book, shutil.copy(finished[1], origin), "--json").json["verdict"] == "pass"
    change(origin.rename(folder / "b.xlsx"), limit_rsd_area=0.01)
    return folder, origin


@pytest.fixture
def joined(joined_then_failed, tmp_path):
    folder = shutil.copytree(joined_then_failed[0], tmp_path / "joined")
    yield folder / "a.xlsx", folder / "b.xlsx"
    joined_then_failed[1].unlink(missing_ok=True)


@pytest.mark.parametrize("way", ["issue", "Копия для заказчика"])
def test_a_workbook_whose_joined_detector_has_since_failed_does_not_go_out(joined, way):
    assert re.search("b.xlsx.*«не годен»", WAYS_OUT[way](joined[0]))
    assert papers(joined[0]) == []


def test_no_command_says_pass_after_a_joined_detector_has_failed_elsewhere(joined, joined_then_failed):
    book, other = joined[0], joined[1].rename(joined_then_failed[1])
    assert xlchrom("calc", book, "--json").json["verdict"] == "incomplete"
    assert read_book(book).verdict == "incomplete"
    assert xlchrom("join", book, other, "--json").json["verdict"] == "fail"


@pytest.mark.parametrize("more", [{"serial": 7}, {"serial": 999}, {"verified_on": "10.06.2026"}], ids=str)
def test_a_joined_detector_is_known_by_its_recordings(joined, more):
    book, other = joined
    typed(other, **more).save(other)
    (line,) = changed_companions(FileBook.open(book), book.parent)
    assert "has changed since it was joined" in line


def test_the_file_of_a_detector_that_was_joined_whole_is_not_needed(joined):
    book, other = joined
    other.write_bytes(b"damaged")
    assert changed_companions(opened := FileBook.open(book), book.parent) == []
    assert lost_companions(opened, book.parent) == []


def test_it_is_missed_if_only_its_results_were_taken(tmp_path):
    old, other = GasJob(tmp_path / "old"), GasJob(tmp_path / "other", 1)
    old.verify("--template", ROOT / "tests/fixtures/format-2/blank.xlsx", **FILED)
    other.verify(detector="ЭЗД", **FILED)
    path = other.book.rename(old.folder / "b.xlsx")
    assert xlchrom("join", old.book, path).code == 0
    path.write_bytes(b"damaged")
    assert "b.xlsx cannot be found or read" in WAYS_OUT["export"](old.book)


def verification(path, **entries):
    """What the workbook says of its instrument, with these entries typed."""
    return Verification.of(book := typed(path, **entries), path, read_results(book))


def test_a_joined_detectors_recordings_are_not_filed_under_another_serial_number(joined, finished):
    said = dict(shared_recordings([whole := verification(joined[0]), verification(finished[1], serial=999)]))
    assert "has too, for № 999" in said[whole]


def test_one_detectors_recordings_are_not_joined_as_anothers(book, tmp_path):
    job = SmallJob(tmp_path / "again")
    for path in job.folder.rglob("*.csv"):
        path.write_text("".join(path.read_text().splitlines(keepends=True)[:-20]))
    assert job.verify(detector="ЭЗД", **FILED).code == 0
    assert "counted already" in xlchrom("join", book, job.book).err


def test_one_recording_of_another_detector_is_told_of(book, finished, tmp_path):
    other, lines = SmallJob(tmp_path / "other", 1), (finished[0].parent / "series/series1.csv").read_text().splitlines()
    (other.series / "series1.csv").write_text("\n".join(lines[:-20]))
    assert other.verify(detector="ЭЗД", **FILED).code == 0
    assert "another detector's recordings: series1.csv" in xlchrom("join", book, other.book).err


def test_the_command_that_makes_a_flaw_tells_of_it(flawed):
    assert "«365»" in flawed[1]


def test_a_stale_workbook_is_refused_in_few_words(book):
    type_into(book, "standard_1_until", "01.01.2020")
    said = xlchrom("issue", book).err
    assert "Пересчитать" in said
    assert "¦" not in said
    assert len(said) < 700


@pytest.mark.parametrize(("old", "new"), [("2024000123", "2024000124"), ("0412", "412"), ("12.10", "12.1")])
def test_a_text_that_is_stale_by_one_digit_is_no_other_wording(old, new):
    assert not say_the_same(f"зав. № {old}", f"зав. № {new}")


def test_a_stale_text_that_decides_nothing_is_told_and_printed_anew(book):
    type_into(book, "serial", "07")
    assert xlchrom("check", book).code != 0
    done = xlchrom("issue", book)
    assert done.code == 0
    assert "The papers have the new value" in done.err


@pytest.fixture(scope="module")
def milichrom(tmp_path_factory):
    xlchrom("demo", "milichrom-a02", "-o", folder := tmp_path_factory.mktemp("milichrom"))
    return folder


@pytest.mark.parametrize("is_typed", [False, True], ids=["a wrong interval", "a typed verdict"])
def test_a_text_report_that_cannot_be_written_anew_is_set_aside(milichrom, tmp_path, is_typed):
    book = shutil.copytree(milichrom, tmp_path / "demo") / "demo-milichrom-a02.xlsx"
    if is_typed:
        type_into(book, "verdict", "годен")
    xlchrom("calc", book, *sets(limit_rsd_area=0.0001, interval_months=12 if is_typed else 365))
    assert [one.name for one in book.parent.glob("*.metro*")] == ["demo-milichrom-a02.metro.outdated-1.txt"]


def test_an_interval_in_days_gives_no_last_valid_day(flawed):
    assert named(flawed[0], "valid_until") == " "


def test_an_interval_is_in_whole_months_and_an_unusual_one_is_told(book):
    (line,) = wrong_details(typed(book, interval_months=1.5))
    assert "whole months" in line
    assert "not the usual 12" in "".join(admit(changed(book, interval_months=24), book).warnings)


def test_a_typed_verdict_does_not_pass_the_gate_whether_a_verdict_is_needed_or_not(book):
    typed(book, inspection="").save(book)
    type_into(book, "verdict", "годен")
    change(book)
    with pytest.raises(UnfinishedError):
        admit(FileBook.open(book), book, needs_verdict=True)
    with pytest.raises(WorkbookError, match="typed over"):
        admit(FileBook.open(book), book)


def test_a_dash_typed_as_a_reason_into_a_workbook_of_format_2_is_none(tmp_path):
    book = Path(shutil.copy(ROOT / "tests/fixtures/format-2/verification.xlsx", tmp_path / "a.xlsx"))
    type_into(book, "reason_standard_expired", "-")
    with pytest.raises(WorkbookError, match="does not explain the doubt"):
        admit(changed(book), book, needs_verdict=True)
    assert xlchrom("calc", book, *sets(reason_standard_expired="-"), "--json").blocking == {"standard_expired"}


@pytest.mark.parametrize("way", ["issue", "--pdf", "arshin", "Оформить"])
def test_a_workbook_that_cannot_be_saved_leaves_no_paper(book, way, monkeypatch):
    old = book.with_name("a.notice.pdf")
    before, write = book.read_bytes(), saving.write_atomically

    def refusing(path, data):
        if path == book:
            raise WorkbookError("read-only")
        write(path, data)

    if way != "--pdf":
        old.write_bytes(b"an earlier paper")
    monkeypatch.setattr(saving, "write_atomically", refusing)
    if way in ("Оформить", "issue"):
        monkeypatch.setattr("xladdin.file.workbook.write_atomically", refusing)
    assert "read-only" in WAYS_OUT[way](book)
    assert papers(book) == ([] if way == "--pdf" else [old.name])
    assert stored(book).journal[-1].action not in ("pdf", "upload")
    assert way == "--pdf" or book.read_bytes() == before


def test_files_written_together_are_put_back_when_one_fails(tmp_path):
    kept, gone = tmp_path / "kept", tmp_path / "gone"
    kept.write_bytes(b"old")
    gone.write_bytes(b"old")
    with pytest.raises(WorkbookError):
        write_together({kept: b"new", gone: None, tmp_path / "new": b"new", kept / "below a file": b"new"})
    assert {one.name: one.read_bytes() for one in tmp_path.iterdir()} == {"kept": b"old", "gone": b"old"}


def together(tmp_path, *books):
    """The exit codes of an upload and of a register, and what the first said."""
    upload = xlchrom("arshin", *books, "-o", tmp_path / "up.xml")
    return upload.code, xlchrom("batch", *books, "-o", tmp_path / "r.xlsx").code, upload.err


@pytest.fixture(scope="module")
def failed(tmp_path_factory):
    job = SmallJob(tmp_path_factory.mktemp("failed"), 2, days=-5)
    assert job.verify(**FILED | {"verified_on": "01.05.2026", "serial": "№ 7", "limit_rsd_area": 0.1}).code == 1
    return job.book


def conflicts(*verifications):
    return [text for _whose, text in (*contradictions(verifications), *shared_recordings(verifications))]


def test_one_instrument_is_not_both_fit_and_unfit(book, failed, tmp_path):
    upload, register, said = together(tmp_path, failed, book)
    assert (upload, register) == (2, 2)
    assert said.count("whose verdict is right") == 2


def test_another_detectors_primary_pass_is_no_repair(finished, failed):
    said = conflicts(verification(failed), verification(finished[1], verification_kind="primary"))
    assert "".join(said).count("whose verdict is right") == 2


def test_a_failure_a_repair_and_a_primary_pass_are_no_contradiction(book, failed, tmp_path):
    change(book, verification_kind="primary")
    assert together(tmp_path, failed, book)[:2] == (0, 1)


def test_a_repaired_detector_does_not_belie_another(finished, joined, tmp_path):
    job = SmallJob(tmp_path / "repaired", 8, days=10)
    job.verify(detector="ЭЗД", **FILED | {"verified_on": "16.05.2026", "verification_kind": "primary"})
    other, failed, repaired = map(verification, (finished[0], joined[1], job.book))
    assert [one.verdict for one in (other, failed, repaired)] == ["pass", "fail", "pass"]
    assert conflicts(other, failed, repaired) == []


def test_a_pass_on_the_recordings_that_failed_is_no_repair(finished, joined):
    again = verification(finished[1], verification_kind="primary", verified_on="10.05.2026")
    assert "".join(conflicts(verification(joined[1]), again)).count("whose verdict is right") == 2


def test_one_recording_is_not_filed_under_two_serial_numbers(tmp_path):
    first, job = GasJob(tmp_path / "007"), GasJob(tmp_path / "8", 8)
    assert first.verify(**FILED).code == 0
    rows = (line.split(",") for line in first.noise.read_text().splitlines()[1:])
    job.noise.write_text("Time (s),Signal (pA)\n" + "".join(f"{t},{1000 * float(y) - 10:.4f}\n" for t, y in rows))
    assert job.verify("--unit", "nA", **FILED | {"serial": 8}).code == 0
    upload, register, said = together(tmp_path, first.book, job.book)
    assert (upload, register) == (2, 0)
    assert "has too, for № 8" in said
    assert "Те же хроматограммы" in openpyxl.load_workbook(tmp_path / "r.xlsx")["Реестр"]["M4"].value


LONG = "я" * 120


@pytest.mark.skipif(os.name == "nt", reason="Windows counts letters, and keeps names as text")
@pytest.mark.parametrize("stem", [LONG, os.fsdecode("поверка".encode("cp1251"))], ids=["120 letters", "cp1251"])
def test_any_name_that_the_workbook_can_have_serves_its_papers(tmp_path, stem):
    job = SmallJob(tmp_path)
    job.book = tmp_path / f"{stem}.xlsx"
    (job.series / "series1.csv").rename(job.series / f"{stem}.csv")
    assert job.verify("--save-job", tmp_path / "job.toml", **FILED).code == 0
    for command in (
        ["issue"], ["calc", "--pdf", *sets(certificate_number=2)], ["issue"], ["export"], ["journal", "--json"],
        ["export", "--format", "xlsx"], ["arshin", "-o", tmp_path / "up.xml"], ["batch", "-o", tmp_path / "r.xlsx"],
        ["next", "-o", tmp_path / "n.xlsx"],
    ):  # fmt: skip
        done = xlchrom(*command, job.book)
        assert done.code == 0, (command, done.err)
        assert "cannot" not in done.err, command
        assert "No PDF" not in done.err, command
        (done.out + done.err).encode()
    for written in ("*(копия).xlsx", "up.xml", "r.xlsx"):
        assert list(tmp_path.glob(written)), written
    assert job.verify(**FILED | {"serial": 9}).code == 0
    assert len(list(tmp_path.glob("*.outdated-*.pdf"))) == 4
    assert len(list(tmp_path.glob("*.backup-1.xlsx"))) == 1


@pytest.mark.skipif(os.name == "nt", reason="Windows keeps names as text")
def test_a_saved_job_finds_its_own_folder_by_a_name_in_cp1251(tmp_path):
    _other, job = (SmallJob(tmp_path / os.fsdecode(f"Завод {x}".encode("cp1251")), n) for n, x in enumerate("АБ"))
    first = job.verify("--save-job", tmp_path / "job.toml", **FILED).json
    job.book.unlink()
    assert xlchrom("run", tmp_path / "job.toml", "--json").json["checks"] == first["checks"]
    assert job.book.exists()
    assert len(list(tmp_path.glob("*/"))) == 2


def test_two_long_names_that_differ_at_their_ends_keep_their_papers_apart():
    first, second = (named_after(Path(f"{LONG}{n}.xlsx"), ".certificate.pdf") for n in (1, 2))
    assert first != second
    assert len(first.name.encode()) <= 255
