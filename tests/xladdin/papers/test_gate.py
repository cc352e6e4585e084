"""One gate before every paper, copy, register row and upload; and nothing is written unless all of it can be."""

import json
import os
import shutil
from datetime import date, timedelta
from pathlib import Path

import openpyxl
import pytest

from pyfuncs.errors import WorkbookError
from tests.support.books import stored, type_into
from tests.support.desks import FileDesk, OpenFile
from tests.support.jobs import FILED, GasJob, named, sets, xlchrom
from tests.support.needs import ROOT
from xladdin import read_book
from xladdin.book import saving
from xladdin.book.saving import named_after, write_together
from xladdin.buttons import press
from xladdin.commands.verdict.number_spelling import say_the_same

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
    jobs = [GasJob(tmp_path_factory.mktemp("gate"), seed) for seed in (0, 1)]
    for job, detector in zip(jobs, ("ПИД", "ЭЗД"), strict=True):
        assert job.verify(detector=detector, **FILED).code == 0
    return [job.book for job in jobs]


@pytest.fixture
def book(finished, tmp_path):
    return Path(shutil.copy(finished[0], tmp_path / "a.xlsx"))


def change(book, **settings):
    assert xlchrom("calc", book, *sets(**settings)).code == 0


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


def joined_detector_fails(book, finished):
    other = shutil.copy(finished[1], book.with_name("b.xlsx"))
    assert xlchrom("join", book, other).code == 0
    change(other, limit_rsd_area=0.01)


def dated_tomorrow(book, _finished):
    change(book, verified_on=f"{date.today() + timedelta(days=1):%d.%m.%Y}", reason_dates_of_two_years="часы сбиты")


FLAWS = {
    "a joined detector has since failed": (joined_detector_fails, "b.xlsx"),
    "a date in the future": (dated_tomorrow, f"{date.today() + timedelta(days=1):%d.%m.%Y}"),
    "a year in the future": (lambda book, _finished: change(book, manufacture_year=2031), "2031"),
    "an interval in days": (lambda book, _finished: change(book, interval_months=365), "«365»"),
}


@pytest.fixture(scope="module", params=FLAWS)
def flawed(request, finished, tmp_path_factory):
    book, (spoil, words) = (
        Path(shutil.copy(finished[0], tmp_path_factory.mktemp("flawed") / "a.xlsx")),
        FLAWS[request.param],
    )
    spoil(book, finished)
    return book, words


@pytest.mark.parametrize("way", WAYS_OUT)
def test_a_sound_workbook_goes_out_every_way(book, way):
    assert "rror" not in WAYS_OUT[way](book)
    assert papers(book) or way == "batch"


@pytest.mark.parametrize("way", WAYS_OUT)
def test_a_flawed_workbook_goes_out_no_way(flawed, way, tmp_path):
    book = shutil.copytree(flawed[0].parent, tmp_path / "copy") / "a.xlsx"
    assert flawed[1] in WAYS_OUT[way](book)
    assert papers(book) == []


def test_no_command_says_pass_after_a_joined_detector_has_failed_elsewhere(book, finished, tmp_path):
    (tmp_path / "other").mkdir()
    other = shutil.copy(finished[1], tmp_path / "other/b.xlsx")
    assert xlchrom("join", book, other, "--json").json["verdict"] == "pass"
    change(other, limit_rsd_area=0.01)
    assert (xlchrom("calc", book, "--json").json["verdict"], read_book(book).verdict) == ("incomplete", "incomplete")
    assert xlchrom("join", book, other, "--json").json["verdict"] == "fail"


@pytest.mark.parametrize("more", [{"serial": 7}, {"serial": 999}, {"verified_on": "10.06.2026"}], ids=str)
def test_a_joined_detector_is_known_by_its_recordings(book, finished, more):
    joined_detector_fails(book, finished)
    change(book.with_name("b.xlsx"), **more)
    assert "has changed since it was joined" in WAYS_OUT["export"](book)


def test_a_joined_detectors_file_is_not_needed_unless_only_its_results_were_taken(book, finished, tmp_path):
    joined_detector_fails(book, finished)
    book.with_name("b.xlsx").write_bytes(b"damaged")
    assert WAYS_OUT["export"](book) == ""
    job = GasJob(tmp_path / "old")
    job.verify("--template", ROOT / "tests/fixtures/format-2/blank.xlsx", **FILED)
    old, other = job.book, Path(shutil.copy(finished[1], job.folder / "b.xlsx"))
    assert xlchrom("join", old, other).code == 0
    other.write_bytes(b"damaged")
    assert "b.xlsx cannot be found or read" in WAYS_OUT["export"](old)


def test_a_joined_detectors_recordings_are_not_filed_under_another_serial_number(book, finished, tmp_path):
    other = shutil.copy(finished[1], tmp_path / "b.xlsx")
    assert xlchrom("join", book, other).code == 0
    change(other, serial=999)
    assert "has too, for № 999" in together(tmp_path, book, other)[2]


def test_one_detectors_recordings_are_not_joined_as_anothers(book, tmp_path):
    job = GasJob(tmp_path / "again")
    for path in job.folder.rglob("*.csv"):
        path.write_text("".join(path.read_text().splitlines(keepends=True)[:-20]))
    assert job.verify(detector="ЭЗД", **FILED).code == 0
    assert "counted already" in xlchrom("join", book, job.book).err
    other = GasJob(tmp_path / "other", 1)
    other.noise = job.noise
    assert other.verify(detector="ЭЗД", **FILED).code == 0
    assert "another detector's recordings: noise.csv" in xlchrom("join", book, other.book).err


def test_the_command_that_makes_a_flaw_tells_of_it(book):
    assert "«365»" in xlchrom("calc", book, *sets(interval_months=365)).err


def test_a_stale_workbook_is_refused_in_few_words(book):
    type_into(book, "standard_1_until", "01.01.2020")
    said = xlchrom("issue", book).err
    assert ("Пересчитать" in said, "¦" in said, len(said) < 700) == (True, False, True)


@pytest.mark.parametrize(("old", "new"), [("2024000123", "2024000124"), ("0412", "412"), ("12.10", "12.1")])
def test_a_text_that_is_stale_by_one_digit_is_no_other_wording(old, new):
    assert not say_the_same(f"зав. № {old}", f"зав. № {new}")


def test_a_stale_text_that_decides_nothing_is_told_and_printed_anew(book):
    type_into(book, "serial", "07")
    assert xlchrom("check", book).code != 0
    done = xlchrom("issue", book)
    assert done.code == 0
    assert "The papers have the new value" in done.err


@pytest.mark.parametrize("is_typed", [False, True], ids=["a wrong interval", "a typed verdict"])
def test_a_text_report_that_cannot_be_written_anew_is_set_aside(tmp_path, is_typed):
    xlchrom("demo", "milichrom-a02", "-o", tmp_path)
    change(book := tmp_path / "demo-milichrom-a02.xlsx")
    if is_typed:
        type_into(book, "verdict", "годен")
    xlchrom("calc", book, *sets(limit_rsd_area=0.0001, interval_months=12 if is_typed else 365))
    assert [one.name for one in tmp_path.glob("*.metro*")] == ["demo-milichrom-a02.metro.outdated-1.txt"]


def test_an_interval_in_days_gives_no_last_valid_day_and_an_unusual_one_is_told(book):
    change(book, interval_months=365)
    assert named(book, "valid_until") == " "
    change(book, interval_months=1.5)
    assert "whole months" in xlchrom("issue", book).err
    change(book, interval_months=24)
    done = xlchrom("issue", book)
    assert (done.code, "not the usual 12" in done.err) == (0, True)


@pytest.mark.parametrize("way", ["issue", "export", "batch"])
def test_a_typed_verdict_goes_out_no_way(book, way):
    change(book, inspection="")
    type_into(book, "verdict", "годен")
    change(book)
    assert WAYS_OUT[way](book)
    assert papers(book) == []


def test_a_dash_typed_as_a_reason_into_a_workbook_of_format_2_is_none(tmp_path):
    book = Path(shutil.copy(ROOT / "tests/fixtures/format-2/verification.xlsx", tmp_path / "a.xlsx"))
    type_into(book, "reason_standard_expired", "-")
    change(book)
    assert "does not explain the doubt" in xlchrom("issue", book).err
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
    job = GasJob(tmp_path_factory.mktemp("failed"), 2, days=-5)
    assert job.verify(**FILED | {"verified_on": "01.05.2026", "serial": "№ 7", "limit_rsd_area": 0.1}).code == 1
    return job.book


@pytest.mark.parametrize(
    "settings",
    [{}, {"verification_kind": "primary", "detector": "ЭЗД"}],
    ids=["a periodic pass", "another detector's primary pass"],
)
def test_one_instrument_is_not_both_fit_and_unfit(book, failed, tmp_path, settings):
    change(book, **settings)
    upload, register, said = together(tmp_path, failed, book)
    assert (upload, register) == (2, 2)
    assert said.count("whose verdict is right") == 2


def test_a_failure_a_repair_and_a_primary_pass_are_no_contradiction(book, failed, tmp_path):
    change(book, verification_kind="primary")
    assert together(tmp_path, failed, book)[:2] == (0, 1)


def test_a_repaired_detector_does_not_belie_another(book, finished, tmp_path):
    failed = shutil.copy(finished[1], tmp_path / "b.xlsx")
    change(failed, limit_rsd_area=0.01)
    job = GasJob(tmp_path / "repaired", 8, days=10)
    job.verify(detector="ЭЗД", **FILED | {"verified_on": "16.05.2026", "verification_kind": "primary"})
    assert together(tmp_path, book, failed, job.book)[:2] == (0, 1)


def test_a_pass_on_the_recordings_that_failed_is_no_repair(book, tmp_path):
    change(failed := shutil.copy(book, tmp_path / "b.xlsx"), limit_rsd_area=0.01)
    change(book, verification_kind="primary", verified_on="10.05.2026")
    assert together(tmp_path, failed, book)[:2] == (2, 2)


def test_one_recording_is_not_filed_under_two_serial_numbers(book, tmp_path):
    job = GasJob(tmp_path / "8", 8)
    rows = (line.split(",") for line in GasJob(tmp_path / "007").noise.read_text().splitlines()[1:])
    job.noise.write_text("Time (s),Signal (pA)\n" + "".join(f"{t},{1000 * float(y) - 10:.4f}\n" for t, y in rows))
    assert job.verify("--unit", "nA", **FILED | {"serial": 8}).code == 0
    upload, register, said = together(tmp_path, book, job.book)
    assert (upload, register) == (2, 0)
    assert "has too, for № 8" in said
    assert "Те же хроматограммы" in openpyxl.load_workbook(tmp_path / "r.xlsx")["Реестр"]["M4"].value


LONG = "я" * 120


@pytest.mark.skipif(os.name == "nt", reason="Windows counts letters, and keeps names as text")
@pytest.mark.parametrize("stem", [LONG, os.fsdecode("поверка".encode("cp1251"))], ids=["120 letters", "cp1251"])
def test_any_name_that_the_workbook_can_have_serves_its_papers(tmp_path, stem):
    job = GasJob(tmp_path)
    job.book, job.noise = tmp_path / f"{stem}.xlsx", job.noise.rename(tmp_path / f"{stem}.csv")
    assert job.verify("--save-job", tmp_path / "job.toml", **FILED).code == 0
    for command in (
        ["issue"], ["calc", "--pdf", *sets(certificate_number=2)], ["issue"], ["export"], ["journal", "--json"],
        ["export", "--format", "xlsx"], ["arshin", "-o", tmp_path / "up.xml"], ["batch", "-o", tmp_path / "r.xlsx"],
        ["next", "-o", tmp_path / "n.xlsx"],
    ):  # fmt: skip
        done = xlchrom(*command, job.book)
        assert (done.code, "cannot" in done.err) == (0, False), (command, done.err)
        (done.out + done.err).encode()
    assert job.verify(**FILED | {"serial": 9}).code == 0
    assert len(list(tmp_path.glob("*.outdated-*.pdf"))) == 4
    assert len(list(tmp_path.glob("*.backup-1.xlsx"))) == 1


@pytest.mark.skipif(os.name == "nt", reason="Windows keeps names as text")
def test_a_saved_job_finds_its_own_folder_by_a_name_in_cp1251(tmp_path):
    _other, job = (GasJob(tmp_path / os.fsdecode(f"Завод {x}".encode("cp1251")), n) for n, x in enumerate("АБ"))
    first = job.verify("--save-job", tmp_path / "job.toml", **FILED).json
    job.book.unlink()
    assert xlchrom("run", tmp_path / "job.toml", "--json").json["checks"] == first["checks"]
    assert (job.book.exists(), len(list(tmp_path.glob("*/")))) == (True, 2)


def test_two_long_names_that_differ_at_their_ends_keep_their_papers_apart():
    first, second = (named_after(Path(f"{LONG}{n}.xlsx"), ".certificate.pdf") for n in (1, 2))
    assert first != second
    assert len(first.name.encode()) <= 255
