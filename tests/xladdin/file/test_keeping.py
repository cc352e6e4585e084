"""No command replaces other work, loses another's update, or leaves a misleading file."""

import shutil
import signal
import subprocess
import sys

import openpyxl
import pytest

from tests.support.books import formula_book
from tests.support.jobs import GasJob, named, sets, xlchrom
from xladdin.book import locks
from xladdin.file import FileBook
from xladdin.file.backups import save_keeping


@pytest.fixture(scope="module")
def made(tmp_path_factory):
    job = GasJob(tmp_path_factory.mktemp("made"))
    assert job.verify(serial="1").code == 0
    return job


@pytest.fixture
def job(made, tmp_path):
    job = GasJob.__new__(GasJob)
    vars(job).update(vars(made), folder=tmp_path, book=tmp_path / "book.xlsx")
    shutil.copy(made.book, job.book)
    return job


def files(folder):
    return sorted(path.name for path in folder.iterdir())


def test_other_work_is_kept_once_with_its_pdf(job):
    first = job.book.read_bytes()
    job.book.with_suffix(".pdf").write_bytes(b"first")
    assert job.verify(serial="1").code == 0
    assert files(job.folder) == ["book.pdf", "book.xlsx"]
    done = job.verify(serial="2")
    assert done.code == 0
    assert "book.backup-1.xlsx" in done.err
    assert (job.folder / "book.backup-1.xlsx").read_bytes() == first
    assert (job.folder / "book.backup-1.pdf").read_bytes() == b"first"
    second = job.book.read_bytes()
    save_keeping(FileBook(second), job.book, in_place=False)
    job.verify(serial="1")  # the first work again, with other times in its journal
    for again in (second, first):
        save_keeping(FileBook(again), job.book, in_place=False)
    assert files(job.folder) == ["book.backup-1.pdf", "book.backup-1.xlsx", "book.backup-2.xlsx", "book.xlsx"]
    assert named(job.book, "serial") == "1"


@pytest.mark.parametrize("is_workbook", [True, False])
def test_an_unrelated_file_is_kept(tmp_path, is_workbook):
    book, other = formula_book(tmp_path / "book.xlsx", ["1+1"]), tmp_path / "other.xlsx"
    openpyxl.Workbook().save(other) if is_workbook else other.write_bytes(b"notes")
    old = other.read_bytes()
    assert xlchrom("calc", book, "-o", other).code == 0
    assert (tmp_path / "other.backup-1.xlsx").read_bytes() == old


def test_an_output_that_is_an_input_is_refused(job, no_pictures):
    old = job.book.read_bytes()
    done = job.verify("--template", job.book)
    assert done.code == 2
    assert "cannot be overwritten" in done.err
    assert job.book.read_bytes() == old
    table = openpyxl.Workbook()
    for row in [("t, s", "y, nA"), *((step / 2, step % 7 * 1e-6) for step in range(400))]:
        table.active.append(row)
    table.save(job.book)
    job.noise, old = job.book, job.book.read_bytes()
    assert "cannot be overwritten" in job.verify().err
    assert job.book.read_bytes() == old
    assert files(job.folder) == ["book.xlsx"]


def test_a_pdf_of_an_earlier_state_is_renamed(job, no_pictures):
    job.book.with_suffix(".pdf").write_bytes(b"pass")
    xlchrom("calc", job.book)
    assert files(job.folder) == ["book.pdf", "book.xlsx"]
    assert "book.outdated-1.pdf" in xlchrom("calc", job.book, *sets(limit_rsd_area=0.01)).err
    assert files(job.folder) == ["book.outdated-1.pdf", "book.xlsx"]


def test_commands_at_one_time_lose_no_update(job):
    settings = {"owner": "a", "verifier": "b", "instrument": "c"}
    command = [sys.executable, "-m", "xladdin", "calc", job.book, "--set"]
    started = [subprocess.Popen([*command, f"{k}={v}"], stdout=subprocess.DEVNULL) for k, v in settings.items()]
    assert [one.wait(120) for one in started] == [0, 0, 0]
    assert {key: named(job.book, key) for key in settings} == settings
    assert files(job.folder) == ["book.xlsx"]


def test_a_holder_is_waited_for_and_what_a_killed_one_left_is_removed(job, monkeypatch):
    formula_book(job.book, ["1+1"])
    script = (
        "import sys, pathlib; from xladdin.book.locks import *; path = pathlib.Path(sys.argv[1])\n"
        "with locked(path): scratch_of(path).write_bytes(b'half'); print(flush=True); sys.stdin.read()"
    )
    command = [sys.executable, "-c", script, job.book]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as holder:
        holder.stdout.readline()
        monkeypatch.setattr(locks, "_PATIENCE_S", 0.1)
        assert "Another command is working" in xlchrom("calc", job.book).err
        assert xlchrom("calc", job.book, "-o", job.folder / "copy.xlsx").code == 0
        assert locks.scratch_of(job.book).exists()
        holder.send_signal(signal.SIGTERM)
    assert xlchrom("calc", job.folder / "copy.xlsx").code == 0
    assert files(job.folder) == ["book.xlsx", "copy.xlsx"]


def test_batch_reports_an_instrument_that_both_passes_and_fails_and_takes_no_backup(job, no_pictures):
    xlchrom("calc", job.book, "-o", job.folder / "failed.xlsx", *sets(limit_rsd_area=0.01))
    xlchrom("calc", job.book, "-o", job.folder / "other.xlsx", *sets(limit_rsd_area=0.01, serial=2))
    shutil.copy(job.book, job.folder / "book.backup-1.xlsx")
    done = xlchrom("batch", job.folder, "-o", job.folder / "register.xlsx", "--workers", 2)
    assert done.code == 2
    assert done.err.count("whose verdict is right") == 2
    assert "other.xlsx" not in done.err
    assert "3/3" in done.err
    assert "backup" not in done.err


def test_too_many_lines_are_refused_before_they_are_parsed(tmp_path, monkeypatch):
    monkeypatch.setattr("pyfuncs.readers.sampling.MAX_POINTS", 100)
    monkeypatch.setattr("pyfuncs.readers.content.decode", None)
    (tmp_path / "long.csv").write_text("1,2\n" * 101)
    assert "long.csv: a channel holds 101 points" in xlchrom("read", tmp_path / "long.csv").err
