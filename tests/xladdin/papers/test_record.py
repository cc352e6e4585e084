"""The workbook as a record: its journal, its check, and its layers given back."""

import getpass
import hashlib
import shutil
from dataclasses import replace
from datetime import datetime

import pytest

from pyfuncs.readers import read_run
from tests.support.books import column, formula_book, stored, type_into
from tests.support.jobs import GasJob, named, write_run, xlchrom
from tests.support.needs import chromatogram
from xladdin.book import Area
from xladdin.book.record import write_record
from xladdin.file import FileBook
from xladdin.papers.audit import audit


@pytest.fixture(scope="module")
def verified(tmp_path_factory):
    job = GasJob(tmp_path_factory.mktemp("job"))
    job.verify()
    return job


@pytest.fixture
def book(verified, tmp_path):
    return shutil.copy(verified.book, tmp_path / "a.xlsx")


def test_the_journal_sheet_has_each_change_with_time_user_and_digest(book, tmp_path):
    run = write_run(tmp_path / "=new.csv", 60, 800, 4000)
    xlchrom("calc", book, "--load", f"5={run}", "--filter", "median:3", "--property", "5:Шприц=МШ-1")
    xlchrom("peaks", book, "--limits", "5:0=50..70")
    cells = named(book, "xlchrom_journal")
    rows = [cells[start : start + 7] for start in range(7, len(cells), 7)]
    digest = hashlib.sha256(run.read_bytes()).hexdigest()
    assert [(row[2], row[3], row[4], row[6]) for row in rows[-4:]] == [
        ("фильтр", None, None, None),
        *((action, "ввод № 2", "=new.csv", digest) for action in ("замена", "свойство", "границы пика")),
    ]
    assert ([row[2] for row in rows].count("загрузка"), {row[1] for row in rows}) == (25, {getpass.getuser()})
    assert (
        abs((datetime.strptime(rows[-1][0], "%d.%m.%Y %H:%M:%S %z") - datetime.now().astimezone()).total_seconds())
        < 600
    )
    assert len(xlchrom("journal", book, "--json").json) == len(rows)


def test_any_workbook_gets_its_journal_sheet_on_request(tmp_path):
    book, run = formula_book(tmp_path / "a.xlsx", ["1"]), write_run(tmp_path / "1.csv", 60, 800, 4000)
    xlchrom("calc", book, "--load", f"1={run}")
    assert "1.csv" in xlchrom("journal", book, "--sheet").out
    xlchrom("calc", book, "--load", f"2={run}")
    assert named(book, "xlchrom_journal").count("загрузка") == 2


def test_a_sound_workbook_passes_the_check_untouched(book):
    before, done = book.read_bytes(), xlchrom("check", book)
    assert (done.code, done.out, done.err) == (0, "No fault was found.\n", "")
    assert book.read_bytes() == before


def faults(book):
    done = xlchrom("check", book, "--json")
    assert done.code == 1
    return [(one["kind"], one["where"]) for one in done.json["findings"]]


def test_the_check_names_a_damaged_store(book):
    type_into(book, "xlchrom_store", "xAAAA", 2)
    assert ("store", "") in faults(book)


def test_the_check_names_a_stale_result_and_an_edited_journal(book):
    type_into(book, "volume", 0.25)
    type_into(book, "xlchrom_journal", "другой", 2, 1)
    sheets = {(kind, where.partition("!")[0]) for kind, where in faults(book)}
    assert ("stale", "Сходимость") in sheets
    assert ("journal", "Журнал") in sheets


def test_the_check_names_each_formula_that_was_typed_over_or_erased(book):
    opened, cells = FileBook.open(book), []
    for name, down, value in (
        ("verdict", 0, "годен"),
        ("series_runs_area", 2, 4.0),
        ("series_runs_used", 3, "нет"),
        ("series_runs_area", 3, None),
    ):
        area = opened.locate(name)
        cells.append(Area(area.sheet, area.row + down, area.column))
        opened.write(cells[-1], [[value]])
    opened.save(book)
    assert str(cells[1]) == "Сходимость!H13"
    assert {("typed", str(cell)) for cell in cells} <= set(faults(book))


def test_only_a_spreadsheets_rounding_of_a_small_difference_is_not_stale(tmp_path):
    computed, saved = (1.123623145e-06, 2.5e-14, 0.316), (1.12362311e-06, 2.51e-14, 0.316001)
    book = FileBook.open(formula_book(tmp_path / "a.xlsx", map(repr, computed)))
    for row, value in enumerate(saved, 1):
        book.sheet("Лист").keep_result((row, 1), value)
    assert [one.where for one in audit(book)[0] if one.kind == "stale"] == ["Лист!A2", "Лист!A3"]


def test_the_check_finds_a_stored_peak_that_the_signal_does_not_give(book):
    opened, record = FileBook.open(book), stored(book)
    (peak,) = record.layers[9].peaks
    record.layers[9] = replace(record.layers[9], peaks=(replace(peak, area=1.01 * peak.area),))
    write_record(opened, record)
    opened.recalculate()
    opened.save(book)
    assert faults(book) == [("peak", "layer 9")]


@pytest.mark.parametrize("kind", ["cdf", "csv"])
def test_exported_layers_read_back_bit_for_bit(tmp_path, kind):
    book = formula_book(tmp_path / "a.xlsx", ["GetNoise(2,5,0,0)"])
    made = tmp_path / "made.csv"
    rows = "".join(f"{n / 7:.9f},{(n * 0.37) % 1}\n" for n in range(1, 400))
    made.write_text(f"# Simulated: yes\n# Sample: проба,=1+1\nTime (s),Signal (pA)\n{rows}", encoding="utf-8")
    real = chromatogram("replicates-gc-fid-tcd/001F0113.D/FID1A.ch")
    xlchrom("calc", book, "--load", f"1={real}", "--load", f"2={made}", "--filter", "gaussian")
    paths = xlchrom("export", book, "--format", kind).out.splitlines()
    assert len(paths) == 2
    for path, layer in zip(paths, stored(book).layers.values(), strict=True):
        run = read_run(path)
        trace, source = run.channels[0].trace, layer.source
        assert (trace.signal.tobytes(), trace.unit) == (layer.raw.signal.tobytes(), layer.raw.unit)
        assert (trace.dt_s, trace.t0_s) == pytest.approx((layer.raw.dt_s, layer.raw.t0_s), rel=1e-9)
        assert (run.sample, run.injected, run.simulated) == (source.sample, source.injected, source.simulated)
    noise = column(book, 1)
    assert "already exists" in xlchrom("export", book, "--format", kind, "--filtered").err
    (smooth,) = xlchrom(
        "export", book, "--format", kind, "--filtered", "--layer", 2, "-o", tmp_path / "f"
    ).out.splitlines()
    xlchrom("calc", book, "--load", f"2={smooth}", "--filter", "none")
    assert column(book, 1) == pytest.approx(noise, rel=1e-12)


def test_an_exported_cdf_carries_the_peaks_and_a_png_is_a_picture(book, tmp_path):
    (cdf,), (png,) = (
        xlchrom("export", book, "--layer", 4, "--format", kind).out.splitlines() for kind in ("cdf", "png")
    )
    (peak,) = read_run(cdf).channels[0].file_peaks
    assert (peak.area, (tmp_path / png).read_bytes()[1:4]) == (pytest.approx(4.012, rel=1e-4), b"PNG")
