"""Files saved by each released format still open whole. The files in tests/fixtures are never made anew."""

import json
import shutil
import statistics
from dataclasses import replace

import pytest

from pyfuncs.history import history_of
from pyfuncs.peaks import State
from tests.support.books import stored
from tests.support.jobs import FILED, GasJob, named, sets, xlchrom
from tests.support.needs import ROOT, program
from tests.support.office import pdf_pages
from tests.support.procedures import VERIFICATIONS
from workbooks.operations.implied.gas_demos import usual_for
from workbooks.procedures import Detector, find_procedure
from xladdin.book import Area
from xladdin.commands.filling import Filling, fill
from xladdin.commands.signals.loading import LoadOptions, read_layers
from xladdin.commands.verdict.results import read_results
from xladdin.file import FileBook
from xladdin.file.templates import blank_book
from xladdin.jobs.demo import run_demo, simulated
from xladdin.jobs.simulation import write_recordings
from xladdin.papers.documents import draft_gaps


@pytest.fixture
def first(tmp_path):
    return shutil.copytree(ROOT / "tests/fixtures/format-1", tmp_path / "format-1")


def test_a_workbook_of_format_1_keeps_its_data_and_its_results(first):
    book = first / "verification.xlsx"
    record = stored(book)
    assert {n: one.has_signal for n, one in record.layers.items()} == {
        **dict.fromkeys(range(2, 14), True),
        **dict.fromkeys(range(16, 26), False),
    }
    assert (len(record.layers[4].raw), record.layers[4].properties["колонка"]) == (400, "SE-30")
    assert [name.name for name in record.names] == ["пропан", "метан"]
    assert State.MANUAL in record.layers[5].peaks[1].state
    assert (record.integration.min_height, record.calibrations[0].name) == (0.001, "пропан")
    assert {"load", "filter", "name"} <= {entry.action for entry in record.journal}
    assert xlchrom("check", book, "--json").json == {"ok": True, "findings": []}
    done, heights = xlchrom("calc", book, "--json"), [800 + n for n in range(10)]
    assert done.json["verdict"] == "pass"
    assert done.values["repeat_rsd_height"] == pytest.approx(100 * statistics.stdev(heights) / statistics.mean(heights))
    assert stored(book).journal == record.journal


def test_a_workbook_of_format_1_takes_new_data(first):
    job = GasJob(first / "2026")
    assert job.verify("--template", first / "verification.xlsx").json["verdict"] == "pass"
    assert named(job.book, "serial") == "007"


def test_procedures_and_a_job_of_format_1_run(first, no_pictures):
    GasJob(first / "2026")
    assert xlchrom("run", first / "job.toml", "--json").values["detection_limit"] == pytest.approx(2.5e-12, rel=1e-3)
    assert xlchrom("demo", first / "liquid.toml", "-o", first).code == 0
    assert named(first / "demo-own-liquid.xlsx", "verdict") == "годен"


def test_a_workbook_of_format_1_is_upgraded_whole_and_left_alone(first, no_pictures):
    old, new = first / "verification.xlsx", first / "new.xlsx"
    data = old.read_bytes()
    done = xlchrom("upgrade", old, "-o", new)
    assert done.code == 0
    assert "Not carried over" not in done.out
    assert "(соответствует) →" in done.out
    assert xlchrom("upgrade", old, "-o", old).code == 2
    assert old.read_bytes() == data
    was, now = stored(old), stored(new)
    assert repr([one.peaks for one in now.layers.values()]) == repr([one.peaks for one in was.layers.values()])
    assert now.journal[: len(was.journal)] == was.journal
    assert now.journal[len(was.journal)].action == "upgrade"
    assert "--set reason_baseline_rate=" in done.out  # its baseline has a fifth of the runs' rate
    xlchrom("calc", new, "--set", "reason_baseline_rate=так настроен экспорт")
    assert [named(new, key) for key in ("xlchrom_format", "serial", "verdict")] == [3, "007", "годен"]
    assert xlchrom("check", new).code == 0


def test_an_upgrade_lists_the_layout_that_it_leaves(first, no_pictures):
    book = FileBook.open(first / "verification.xlsx")
    book.add_sheet("Своё", hidden=False)
    book.write(Area("Свидетельство", 90, 1), [["Наша подпись"]])
    book.write(book.locate("run_5"), [["нет"]])
    book.save(first / "own.xlsx")
    out = xlchrom("upgrade", first / "own.xlsx", "-o", first / "new.xlsx").out
    assert "«Свидетельство» in A90." in out
    assert named(first / "new.xlsx", "run_5") == "нет"
    assert "Своё" in FileBook.open(first / "new.xlsx").sheets()


def test_a_workbook_of_format_2_and_its_labs_profile_open_whole(tmp_path, no_pictures):
    folder = shutil.copytree(ROOT / "tests/fixtures/format-2", tmp_path / "format-2")
    book, record = folder / "verification.xlsx", stored(folder / "verification.xlsx")
    assert (len(record.layers), record.role_of(16), len(history_of(record))) == (22, "повтор № 1", 1)
    assert xlchrom("check", book, "--json").json == {"ok": True, "findings": []}
    done = xlchrom("calc", book, "--json")
    assert (done.json["verdict"], done.values["rsd_area"]) == ("pass", pytest.approx((10 / 9) ** 0.5, rel=0.01))
    assert [one["reason"] for one in done.json["doubts"] if one["kind"] == "doubt"] == ["срок продлён"]
    assert xlchrom("next", book, "--lab", folder / "lab.toml", "-o", folder / "next.xlsx").code == 0
    assert named(folder / "next.xlsx", "organization") == "Лаборатория"
    assert len(history_of(stored(folder / "next.xlsx"))) == 2


def test_a_certificate_of_format_1_is_a_draft_until_its_details_are_filled(first, no_pictures):
    program("soffice")
    book = first / "verification.xlsx"
    assert "организация" in xlchrom("issue", book).err
    assert all("ПРОЕКТ. Не заполнено" in page for page in pdf_pages(first / "verification.certificate.pdf"))
    assert "ПРОЕКТ" not in "".join(pdf_pages(first / "verification.protocol.pdf"))
    details = dict.fromkeys(("verifier", "instrument", "organization", "standard_2"), "x")
    conditions = {"air_temperature": 21, "air_pressure": 100, "humidity": 45, "verified_on": "06.05.2026"}
    xlchrom("calc", book, *sets(**details, **conditions))
    assert draft_gaps(FileBook.open(book)) == ""


DEMOS = json.loads((ROOT / "tests/fixtures/format-2/demos.json").read_text(encoding="utf-8"))
"""Each check's value, limit and status in each demo of release 0efaac3."""


def test_the_released_demos_are_all_that_there_are():
    assert list(DEMOS) == [f"{name}/{one.name}" for name in VERIFICATIONS for one in find_procedure(name).detectors]


@pytest.fixture(scope="module")
def recordings_of(tmp_path_factory):
    """Gives a demo's recordings, written and read back. Many detectors have the same ones, which are made once."""
    made = {}

    def recordings(demo):
        key = repr((demo.instrument, demo.recordings))
        if key not in made:
            paths = write_recordings(demo.instrument, tmp_path_factory.mktemp("recordings"), demo.recordings)
            made[key] = {role: read_layers(own, LoadOptions(), []) for role, own in paths.items()}
        return made[key]

    return recordings


@pytest.mark.xdist_group("released_demos")
@pytest.mark.parametrize("demo", DEMOS)
def test_a_demo_gives_the_released_checks(demo, recordings_of, no_pictures, monkeypatch):
    """That release gave every gas detector the sample and the signal of an FID."""

    def as_released(detector):
        fid = usual_for(Detector("FID"))
        return replace(fid, detection_limit=2e-11) if detector.response == "concentration" else fid

    monkeypatch.setattr("workbooks.operations.implied.gas_sample.usual_for", as_released)
    made = simulated(*demo.split("/", 1))
    book, settings = blank_book(made.procedure), made.settings | {"detector": made.detector.name}
    fill(book, Filling(recordings_of(made), peaks=made.peaks, settings=settings))
    results = read_results(book).as_json()
    checks = {key: [one["value"], one["limit"], one["status"]] for key, one in results["checks"].items()}
    assert results["verdict"] == "pass"
    assert checks.keys() == DEMOS[demo].keys()
    for key, (*numbers, status) in DEMOS[demo].items():
        status = "pass" if status == "missing" else status  # that release doubted five very good detection limits
        numbers[1] = 30 if (demo[:9], key) == ("milichrom", "warm_up") else numbers[1]  # it was the range 0…30
        assert checks[key] == [*(one and pytest.approx(one, rel=1e-8, abs=0) for one in numbers), status], key


@pytest.mark.parametrize("version", [1, 2])
def test_an_old_blank_is_filled_issued_renewed_and_upgraded_with_equal_results(job, version, no_pictures):
    program("soffice")
    today = job.verify(serial="007").json
    done = job.verify("--template", ROOT / f"tests/fixtures/format-{version}/blank.xlsx", serial="007")
    assert named(job.book, "xlchrom_format") == version
    assert done.json["verdict"] == "pass"
    assert xlchrom("check", job.book).code == 0
    assert xlchrom("issue", job.book).code == 0
    assert "СТБ 1287" in pdf_pages(job.book.with_suffix(".certificate.pdf"))[0]
    assert xlchrom("next", job.book, "-o", job.folder / "next.xlsx").code == 0
    upgrade = xlchrom("upgrade", job.book, "-o", new := job.folder / "new.xlsx")
    changed = [line for line in upgrade.out.splitlines() if "→" in line and "в повторной серии" not in line]
    assert changed == []  # but for the repeat, which format 1 gave the first series' limits
    assert "Not carried over" not in upgrade.out
    assert named(new, "xlchrom_format") == 3
    assert xlchrom("calc", new, "--json").json == today


def test_a_workbook_of_format_2_is_upgraded_with_its_reason_and_its_history(tmp_path, no_pictures):
    old, new = ROOT / "tests/fixtures/format-2/verification.xlsx", tmp_path / "new.xlsx"
    done = xlchrom("upgrade", old, "-o", new)
    assert done.code == 0, done.err
    assert "No result changed." in done.out
    assert "Not carried over" not in done.out
    assert "срок продлён" in named(new, "reasons")
    assert history_of(stored(new)) == history_of(stored(old))


def test_a_workbook_of_format_3_keeps_its_two_detectors_its_typed_noise_and_its_reason(tmp_path, no_pictures):
    book = shutil.copy(ROOT / "tests/fixtures/format-3/verification.xlsx", tmp_path)
    assert [one["kind"] for one in xlchrom("check", book, "--json").json["findings"]] == ["typed"]
    done = xlchrom("calc", book, "--json")
    assert done.json["verdict"] == "pass"
    assert [one["reason"] for one in done.json["doubts"] if one["reason"]] == ["сбиты часы"]
    assert done.values["detection_limit"] == pytest.approx(2 * 2e-6 * 5e-4 / 4000, rel=2e-3, abs=0)
    second = done.json["detectors"][1]
    assert (second["name"], second["checks"]["noise"]["value"]) == ("ДТП", pytest.approx(1e-3))


def test_a_blank_of_format_3_and_a_profile_of_format_2_give_a_numbered_certificate(job, no_pictures):
    program("soffice")
    folder = shutil.copytree(ROOT / "tests/fixtures/format-3", job.folder / "format-3")
    lab = ("--lab", folder / "lab.toml")
    details = {key: text for key, text in FILED.items() if key not in ("organization", "certificate_number")}
    done = job.verify("--template", folder / "blank.xlsx", *lab, **details | {"standard_1": "ГСО 1-2020"})
    assert (done.json["verdict"], done.values["detection_limit"]) == ("pass", pytest.approx(2.5e-12, rel=1e-3, abs=0))
    assert [named(job.book, key) for key in ("organization", "standard_1_title")] == ["Лаборатория", "пропан"]
    assert xlchrom("issue", job.book, *lab).code == 0
    assert "С-0007" in pdf_pages(job.book.with_suffix(".certificate.pdf"))[0]


def test_a_procedure_of_format_2_runs(tmp_path, no_pictures):
    assert run_demo(tmp_path, str(ROOT / "tests/fixtures/format-2/procedure.toml")).results.verdict == "pass"
