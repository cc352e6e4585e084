"""Job files, one at a time and in a batch."""

import inspect
import os
import shutil
from dataclasses import fields
from datetime import datetime

import openpyxl
import pytest

from tests.support.books import type_into
from tests.support.jobs import GAS_SETTINGS, GasJob, named, xlchrom
from xladdin import cli
from xladdin.commands.verdict.results import read_results
from xladdin.file import FileBook
from xladdin.jobs import batch
from xladdin.jobs.job_file import Job, read_job

JOB = """procedure = "stb-1287"
detector = "FID"
folder = '{folder}'
noise = "noise.csv"
series = ['series\\*.csv']
repeat = "repeat"
peak = "пропан@60"
{top}
[set]
"""


def write_job(path, folder="2026", top="", encoding="utf-8", **changes):
    settings = GAS_SETTINGS | {"inspection": "true", "verified_on": "2026-05-06", "serial": "'007'"} | changes
    lines = "".join(f"{key} = {value}\n" for key, value in settings.items() if value is not None)
    path.write_text(JOB.format(folder=folder, top=top) + lines, encoding=encoding)
    return path


@pytest.fixture
def year(tmp_path, no_pictures):
    return GasJob(tmp_path / "2026")


def test_a_job_has_a_key_for_each_option_of_verify():
    spelled = {
        "peaks": "peak",
        "settings": "set",
        "smoothing": "filter",
        "properties": "property",
        "dates": "date_order",
        "folder": "find",
    }
    options = {spelled.get(name, name) for name in inspect.signature(cli.verify).parameters}
    assert options - {"as_json", "job_file"} == {field.name for field in fields(Job)} - {"once"}


@pytest.mark.parametrize("encoding", ["utf-8-sig", "cp1251"])
def test_a_job_reads_the_same_as_notepad_saves_it(tmp_path, encoding):
    plain = read_job(write_job(tmp_path / "gc.toml"))
    assert read_job(write_job(tmp_path / "gc.toml", encoding=encoding)) == plain


def test_a_job_gives_what_verify_gives_and_next_year_is_one_edit(year, tmp_path, passing_book):
    expected = read_results(FileBook.open(passing_book)).as_json()
    job = write_job(tmp_path / "gc.toml", encoding="cp1251", verified_on=None, serial="12.10")
    assert xlchrom("run", job, "--json").json == expected
    assert named(tmp_path / "2026/gc.xlsx", "serial") == "12.10"
    GasJob(tmp_path / "2027")
    job.write_bytes(job.read_bytes().replace(b"2026", b"2027"))
    assert xlchrom("run", job).code == 0
    assert (tmp_path / "2027/gc.xlsx").exists()


def test_verify_saves_a_job_that_repeats_it(year, tmp_path):
    path = tmp_path / "jobs/a.toml"
    more = ["--filter", "savgol:5", "--property", "4:Колонка=SE-30", "--integration", "sensitivity=2", "--unit", "pA"]
    first = year.verify(*more, "--decimal", "point", "--save-job", path, owner='ООО "Луч"\\\n')
    assert 'folder = "../2026"' in path.read_text(encoding="utf-8")
    job = read_job(path)
    assert (job.property, job.decimal, job.set["owner"]) == ({"4:Колонка": "SE-30"}, "point", 'ООО "Луч"\\\n')
    assert xlchrom("run", path, "--json").json == first.json
    assert "already exists" in year.verify("--save-job", path).err


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"top": "tempalte = 'a.xlsx'"}, "tempalte: there is no such key. Did you mean template?"),
        ({"top": "decimal = 'dot'"}, "decimal: «dot» is not one of"),
        ({"top": "format = 2"}, "newer xlchrom"),
        ({"top": 'trial = "D:\\data"'}, "line 8 is not valid TOML"),
        ({"volume": "0,5"}, "is not valid TOML"),
        ({"volume": "[1]"}, "set.volume: it must be"),
        ({"volume": "nan"}, "volume"),
        ({"verified_on": "2025-05-06"}, "does not agree with the injections, the first of 04.05.2026"),
        ({"verified_on": "2027-05-06"}, "does not agree with the injections"),
        ({"trial": "'a.csv'"}, "set.trial: this line belongs above"),
    ],
)
def test_a_mistake_is_named_and_nothing_is_written(year, tmp_path, changes, message):
    done = xlchrom("run", write_job(tmp_path / "gc.toml", **changes))
    assert done.code == 2
    assert message in done.err
    assert not (tmp_path / "2026/gc.xlsx").exists()


def test_a_job_replaces_its_own_workbook_but_not_one_that_was_changed(year, tmp_path):
    job, book = write_job(tmp_path / "gc.toml"), tmp_path / "2026/gc.xlsx"
    assert (xlchrom("run", job).code, xlchrom("run", job, "--set", "limit_rsd_area=0.1").code) == (0, 1)
    type_into(book, "certificate_number", "17")
    assert "--overwrite" in xlchrom("run", job).err
    assert named(book, "certificate_number") == "17"
    assert xlchrom("run", job, "--overwrite").code == 0


def test_a_batch_goes_on_past_bad_jobs_and_registers_each(year, tmp_path):
    write_job(tmp_path / "1-pass.toml", owner="'=1+1'", limit_rsd_time=0.4)
    write_job(tmp_path / "2-lost.toml", folder="nowhere")
    write_job(tmp_path / "3-fail.toml", limit_change_area=0.5, serial=8)
    (tmp_path / "4-broken.toml").write_text("procedure = ")
    for name in ("5-twin", "6-twin"):
        write_job(tmp_path / f"{name}.toml", top="output = 'same.xlsx'")
    year.verify(inspection=None)
    shutil.copy(year.book, tmp_path / "7-book.xlsx")
    done = xlchrom("batch", tmp_path, "-o", tmp_path / "register.xlsx")
    assert done.code == 2
    assert "7/7" in done.err
    rows = list(openpyxl.load_workbook(tmp_path / "register.xlsx")["Реестр"].iter_rows(min_row=4))
    verdicts = ["годен", "ошибка", "не годен", "ошибка", "ошибка", "ошибка", "поверка не завершена"]
    assert [row[4].value for row in rows] == verdicts
    passed, lost, failed = ([cell.value for cell in row] for row in rows[:3])
    assert (passed[1], passed[2], rows[0][2].data_type) == ("007", "=1+1", "s")
    assert (passed[6], failed[6]) == (datetime(2027, 5, 5), None)
    assert (passed[7], passed[11]) == (
        "ОСКО времени выхода",
        pytest.approx(100 * (1 - 0.3 * (10 / 9) ** 0.5 / 0.4), abs=1),
    )
    assert (failed[7], failed[11]) == ("Изменение площади пика", pytest.approx(-100, abs=15))
    assert "nowhere" in lost[12]
    assert not (tmp_path / "2026/same.xlsx").exists()


def test_the_register_never_replaces_another_workbook(year, tmp_path, passing_book):
    shutil.copy(passing_book, year.book)
    before = year.book.read_bytes()
    assert "The register cannot be written" in xlchrom("batch", write_job(tmp_path / "gc.toml"), "-o", year.book).err
    assert year.book.read_bytes() == before


class Fatal:
    """Ends the process that unpickles it."""

    def __reduce__(self):
        return os._exit, (1,)


def test_a_process_that_dies_costs_only_its_own_job(tmp_path, passing_book):
    entries = batch._in_processes([(tmp_path / "fatal.toml", Fatal(), False), (passing_book, None, False)], 1)
    assert {entry.source.name: entry.verdict for entry in entries} == {"fatal.toml": "error", "book.xlsx": "pass"}
