"""The command line's contract, and what it says of bad input."""

import io
import subprocess
import sys
from datetime import timedelta

import openpyxl
import pytest

from tests.support.books import formula_book, stored
from tests.support.jobs import START, named, scattered, sets, texts, write_baseline, write_run, write_series, xlchrom
from tests.support.needs import chromatogram, expected_files, program
from tests.support.office import convert, pdf_pages
from xladdin.book import saving
from xladdin.book.record import read_record
from xladdin.file import FileBook
from xladdin.file.templates import TEMPLATES
from xladdin.jobs import operations

REPLICATES = "replicates-gc-fid-tcd"


@pytest.fixture
def job(job, no_pictures):
    return job


def verify_real(book, *more, detector="FID"):
    folder = chromatogram(REPLICATES)
    return xlchrom(
        "verify", "stb-1287-readiness", "--detector", detector, "--series", folder / "001F01*.D/FID1A.ch",
        "--noise", folder / "baseline/001F0151.D/FID1A.ch", *sets(noise_begin=2, noise_end=110),
        "--peak", "контроль@169.7", "-o", book, "--json", *more,
    )  # fmt: skip


def opened(path, **options):
    """By openpyxl, which then parses only the sheets that are asked for."""
    return openpyxl.load_workbook(io.BytesIO(path.read_bytes()), read_only=True, **options)


def test_real_replicates_match_chemstation(tmp_path, no_pictures):
    done = verify_real(tmp_path / "real.xlsx")
    assert (done.code, done.json["verdict"]) == (3, "incomplete")
    assert done.values["rsd_area"] == pytest.approx(1.448, abs=0.05)
    assert "похож на другой детектор" not in done.err
    rows = opened(tmp_path / "real.xlsx", data_only=True)["Сходимость"].values
    areas = {row[1]: row[7] / 1000 for row in rows if str(row[1]).endswith("FID1A.ch")}
    assert len(areas) == 6
    for file, area in areas.items():
        peaks = expected_files()[f"{REPLICATES}/{file}"]["channels"][0]["vendor_peak_table"]["peaks"]
        assert area == pytest.approx(min(peaks, key=lambda peak: abs(peak["rt_s"] - 169.7))["area"], rel=0.005)


def test_a_viewer_with_no_add_in_shows_the_numbers_and_pictures(tmp_path):
    program("soffice")
    done = verify_real(tmp_path / "real.xlsx", "--set", "selection=best")
    pages = pdf_pages(convert(tmp_path / "real.xlsx", "pdf", tmp_path))
    assert not any(word in page for page in pages for word in ("#", "Err:", "нет надстройки", "ИМИТАЦИЯ"))
    assert f"{done.values['noise']:.5f}".replace(".", ",") in "".join(pages)
    assert f"{done.values['rsd_area']:.3f}" in "".join(pages)
    assert any("оценка не завершена" in page and "Заключение" in page for page in pages)
    assert [len(sheet._images) for sheet in openpyxl.load_workbook(tmp_path / "real.xlsx")][1:4] == [2, 1, 0]


def test_the_demo_fills_27_layers_and_says_that_it_is_simulated(tmp_path):
    done = subprocess.run([sys.executable, "-X", "utf8", "-m", "xladdin", "demo", "-o", tmp_path], capture_output=True)
    book = tmp_path / "demo-stb-1287.xlsx"
    assert done.returncode == 0
    assert all(words in done.stdout.decode() for words in (str(book), "ОСКО площади пика", "годен", "simulated"))
    assert sorted(read_record(FileBook.open(book)).layers) == list(range(1, 28))
    for title in ("Опробование", "Сходимость", "Воспроизводимость", "Свидетельство"):
        assert "ИМИТАЦИЯ" in texts(book, title)


def test_procedures_lists_ids_and_detectors():
    assert all(word in xlchrom("procedures").out for word in ("stb-1287-readiness", "ПФД (FPD)"))


def test_a_new_book_is_filled_in_steps_by_calc(job):
    book = job.folder / "steps.xlsx"
    assert xlchrom("new", "stb-1287", "--detector", "fid", "-o", book).code == 0
    assert xlchrom("calc", book, "--load", f"3={job.noise}", "--peak", "пропан@60").code == 0
    assert xlchrom("calc", book, "--load", f"4={job.series}").code == 0
    done = xlchrom("calc", book, "--load", f"16={job.repeat}", "--json")
    whole = job.verify(concentration=None, volume=None)
    assert (done.code, done.values) == (0, whole.values)
    assert "already exists" in xlchrom("new", "stb-1287", "--detector", "fid", "-o", book).err


def test_runs_go_by_time_of_injection_else_by_natural_name_order(job):
    write_run(job.series / "series1.csv", 60, 800, 4000, injected=START + timedelta(hours=5))
    write_series(job.repeat, scattered())
    book = formula_book(job.book, ["1+1"])
    xlchrom("calc", book, "--load", f"4={job.series}", "--load", f"16={job.repeat}")
    files = [layer.source.file for number, layer in sorted(stored(book).layers.items()) if number >= 4]
    assert files[:12] == [f"series{number}.csv" for number in (*range(2, 13), 1)]
    assert files[12:] == [f"repeat{number}.csv" for number in range(1, 13)]


def test_read_gives_the_agreed_json(tmp_path):
    (channel,) = xlchrom("read", write_run(tmp_path / "a.csv", 60, 800, 4000, "mV"), "--json").json["channels"]
    assert {"name", "n_points", "t_first_s", "t_last_s", "min", "max"} < set(channel)
    assert (channel["unit"], channel["file_peaks"]) == ("mV", [])
    (peak,) = channel["peaks"]
    assert [peak[key] for key in ("time_s", "height", "area")] == pytest.approx([60, 0.8, 4], rel=1e-4)
    assert "Peaks found: 1" in xlchrom("read", tmp_path / "a.csv").out


SPOILERS = {
    "a missing file": (lambda job: job.noise.unlink(), [], ["noise.csv", "Check the path"]),
    "an unreadable file": (lambda job: (job.series / "series2.csv").write_bytes(b"\x89\0\1" * 99), [], ["series2.csv"]),
    "an empty pattern": (None, ["--repeat", "nowhere/*.cdf"], ["nowhere", "no file matches"]),
    "no such peak": (None, ["--peak", "метан@20"], ["Layer 4 (series1.csv)", "метан", "60.2 s"]),
    "mixed units": (lambda job: write_baseline(job.noise, 1e-2, 4.7, "pA"), [], ["noise.csv", "series1.csv", "--unit"]),
    "a unit of another kind": (None, ["--unit", "mV"], ["noise.csv", "«nA»", "--unit"]),
    "a fragment past the end": (None, sets(noise_end=500), ["Layer 3 (noise.csv)", "0 to 200 s", "noise_end"]),
    "a fragment wholly outside": (None, sets(noise_begin=300), ["Layer 3 (noise.csv)", "noise_begin"]),
    "a fragment backwards": (None, sets(noise_begin=90, noise_end=10), ["Layer 3 (noise.csv)", "end after"]),
    "too many runs": (lambda job: write_series(job.series, scattered(13)), [], ["13 files", "holds 12"]),
    "an unknown key": (None, sets(volme=1), ["volme", "volume"]),
    "a result set by hand": (None, sets(verdict="годен"), ["verdict", "computed"]),
    "a word for a number": (None, sets(volume="много"), ["volume", "not a number"]),
    "a negative limit": (None, sets(limit_noise=-1), ["limit_noise", "above zero"]),
    "a drift for a noise": (None, sets(noise_type=6), ["noise_type", "0, 1, 2"]),
    "an unknown detector": (None, ["--detector", "MSD"], ["MSD", "ПИД"]),
    "a template that is no workbook": (None, ["--template", __file__], ["test_cli.py", ".xlsx"]),
    "another procedure's template": (None, ["--template", TEMPLATES / "stb-1287-readiness.xlsx"], ["readiness"]),
}


@pytest.mark.parametrize("spoiler", SPOILERS)
def test_bad_input_is_named_and_the_old_book_is_kept(job, spoiler):
    spoil, options, words = SPOILERS[spoiler]
    if spoil:
        spoil(job)
    job.book.write_bytes(b"last year")
    done = job.verify(*options)
    assert (done.code, done.out, job.book.read_bytes()) == (2, "", b"last year")
    assert [word for word in words if word not in done.err] == []


def test_unit_brings_mixed_files_together(job):
    write_baseline(job.noise, 1e-2, 4.7, "pA", length_s=200)
    assert job.verify("--unit", "nA").values["detection_limit"] == pytest.approx(2.5e-12, rel=1e-3, abs=0)


def test_a_write_that_fails_halfway_keeps_the_old_book_and_leaves_nothing(job, monkeypatch):
    def full_disk(_descriptor):
        raise OSError(28, "No space left on device")

    job.book.write_bytes(b"last year")
    before = set(job.folder.iterdir())
    monkeypatch.setattr(saving.os, "fsync", full_disk)
    done = job.verify()
    assert (done.code, job.book.read_bytes(), set(job.folder.iterdir())) == (2, b"last year", before)
    assert "the disk is full" in done.err


def test_a_fault_of_ours_does_not_exit_like_a_failed_instrument(job, monkeypatch):
    monkeypatch.delenv("XLCHROM_DEBUG")
    monkeypatch.setattr(operations, "fill", lambda *arguments: 1 / 0)
    assert job.verify().code == 2


def test_text_stays_text(job):
    keys = ("serial", "owner", "instrument", "modules", "verifier", "organization")
    typed = dict(zip(keys, ["007", "=1+1", "+7 495", "-5", "@SUM(A1)", "a\x01<b>&_x0041_"], strict=True))
    (job.series / "series1.csv").rename(job.series / "=2+2.csv")
    assert job.verify(**typed).code == 0
    book, sheets = FileBook.open(job.book), opened(job.book)
    for key, text in typed.items():
        assert (book.read(book.locate(key)), book.formulas(book.locate(key))) == ([[text]], [[""]])
        ((title, address),) = sheets.defined_names[key].destinations
        assert sheets[title][address].data_type == "s"
    assert "=2+2.csv" in texts(job.book, "Сходимость")


def test_last_years_book_as_a_template_keeps_its_inputs_and_forgets_its_confirmations(job):
    job.verify(serial="1686", run_4="нет", humidity=50)
    job.repeat = None
    done = job.verify("--template", job.book.rename(job.folder / "last.xlsx"), inspection=None)
    assert [named(job.book, name) for name in ("serial", "run_4", "humidity")] == ["1686", "да", None]
    assert {"inspection", "repeat_runs", "change_area"} < done.having("missing")


def test_another_detectors_channel_is_remarked_on(tmp_path, no_pictures):
    done = verify_real(tmp_path / "a.xlsx", "--channel", "FID1A", detector="TCD")
    assert "FID1A, похож на другой детектор" in done.err
