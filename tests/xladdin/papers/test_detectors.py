"""Several detectors in one workbook."""

import json
import shutil
import statistics
from datetime import timedelta

import pytest

import xladdin
from pyfuncs.history import history_of
from tests.support.books import SmallJob, change, changed, stored
from tests.support.desks import FileDesk
from tests.support.jobs import (
    FILED,
    GAS_SETTINGS,
    GasJob,
    named,
    scattered,
    sets,
    texts,
    write_baseline,
    write_series,
    xlchrom,
)
from tests.support.needs import chromatogram, shared
from tests.support.procedures import type_entries
from xladdin.book import text_of
from xladdin.book.record import read_store
from xladdin.commands.verdict.results import read_results
from xladdin.file import FileBook
from xladdin.papers.detector_list import with_detectors

TCD_SETTINGS = {f"TCD:{key}": value for key, value in GAS_SETTINGS.items() if key != "inspection"} | {
    "TCD:limit_detection_limit": 1e-9,
    "TCD:flow": 30,
}


class TwoJobs:
    """An FID whose RSDs are about 0.3 %, and a TCD with about 0.5 %."""

    def __init__(self, folder, seed=0, days=0):
        self.fid, self.tcd = GasJob(folder / "fid", seed, days), GasJob(folder / "tcd", seed + 50, days)
        self.book, start = self.fid.book, self.tcd.start
        for series, area, hours in ((self.tcd.series, 9000 + seed, 0), (self.tcd.repeat, 9090 + seed, 49)):
            runs = scattered(time_s=120, height=1500 + seed, area=area, percent=0.5)
            write_series(series, runs, "mV", start + timedelta(hours=hours), seed + 50)
        write_baseline(self.tcd.noise, 1e-3, 5.6, "mV", length_s=250, seed=seed + 50)

    @property
    def tcd_options(self):
        files = {"series": self.tcd.series, "repeat": self.tcd.repeat, "noise": self.tcd.noise}
        return [
            *(x for role, path in files.items() for x in ("--files", f"TCD:{role}={path}")),
            "--peak",
            "TCD:азот@120",
        ]

    def verify(self, *more, **changes):
        return self.fid.verify("--detector", "TCD", *self.tcd_options, *more, **TCD_SETTINGS | FILED | changes)


class TwoSmallJobs:
    """The same two detectors, by the small procedure."""

    def __init__(self, folder, seed=0, days=0):
        self.fid, self.tcd = SmallJob(folder / "fid", seed, days), SmallJob(folder / "tcd", seed + 50, days, 0.5)
        self.book = self.fid.book
        self.tcd_options = ["--files", f"TCD:series={self.tcd.series}", "--peak", "TCD:азот@60"]

    def verify(self, *more, **changes):
        return self.fid.verify("--detector", "TCD", *self.tcd_options, *more, **FILED | changes)


@pytest.fixture(scope="module")
def made(tmp_path_factory):
    jobs = TwoJobs(tmp_path_factory.mktemp("two"))
    jobs.done = jobs.verify()
    return jobs


@pytest.fixture(scope="module")
def small(tmp_path_factory):
    jobs = TwoSmallJobs(tmp_path_factory.mktemp("small"))
    assert verdicts(jobs.verify(**TCD_LIMIT)) == BOTH
    return jobs


@pytest.fixture
def book(small, tmp_path):
    return shutil.copy(small.book, tmp_path / "two.xlsx")


def verdicts_in(book):
    results = read_results(book)
    return results.verdict, {one.name: one.verdict for one in results.each_detector}


def detectors_stored(path):
    return read_store(FileBook.open(path)).detectors


def verdicts(done):
    return done.json["verdict"], {one["name"]: one["verdict"] for one in done.json["detectors"]}


def rsds(done):
    return [one["checks"]["rsd_area"]["value"] for one in done.json["detectors"]]


BOTH = "pass", {"ПИД": "pass", "ДТП": "pass"}
RSDS = pytest.approx([0.3 * (10 / 9) ** 0.5, 0.5 * (10 / 9) ** 0.5], rel=0.025)  # the best ten may be six and four
SMALL_RSDS = pytest.approx([0.3 * (8 / 7) ** 0.5, 0.5 * (8 / 7) ** 0.5], rel=0.01)
TCD_LIMIT = {"TCD:limit_rsd_area": 1}


def test_each_has_its_own_figures_and_the_first_keeps_the_plain_names(made):
    assert (verdicts(made.done), rsds(made.done)) == (BOTH, RSDS)
    assert made.done.values["rsd_area"] == rsds(made.done)[0] == named(made.book, "value_rsd_area")
    limit = made.done.json["detectors"][1]["checks"]["detection_limit"]["value"]
    assert limit == pytest.approx(2 * 1e-3 * 5e-4 / (9000 * 30 / 60), rel=0.01, abs=0)
    assert xlchrom("check", made.book).code == 0


def test_the_papers_have_both_in_plain_units(made):
    for paper in ("Свидетельство", "Свидетельство о поверке"):
        words = texts(made.book, paper)
        assert "ПИД" in words
        assert "ДТП" in words
        assert "25 мкВ" not in words


@pytest.mark.parametrize(
    ("setting", "expected"),
    [
        ("TCD:limit_rsd_area=0.4", ("fail", {"ПИД": "pass", "ДТП": "fail"})),
        ("limit_rsd_area=0.1", ("fail", {"ПИД": "fail", "ДТП": "pass"})),
        ("дтп:limit_rsd_area=", ("incomplete", {"ПИД": "pass", "ДТП": "incomplete"})),
        ("inspection=нет", ("fail", {"ПИД": "fail", "ДТП": "fail"})),
    ],
)
def test_the_instrument_passes_only_when_all_do(book, setting, expected):
    assert verdicts(xlchrom("calc", book, "--set", setting, "--json")) == expected


def test_a_detector_that_the_workbook_lacks_is_refused(book):
    done = xlchrom("calc", book, "--set", "ЭЗД:limit_rsd_area=1")
    assert done.code == 2
    assert "has no detector" in done.err


def test_one_detectors_recordings_do_not_serve_another(made, tmp_path):
    files = [x for role in ("series", "repeat") for x in ("--files", f"TCD:{role}={getattr(made.fid, role)}")]
    done = xlchrom("calc", made.book, *files, "--peak", "TCD:азот@60", "-o", tmp_path / "a.xlsx", "--json")
    assert done.code == 2 or done.json["verdict"] == "incomplete"
    assert "recording_reused" in done.out or "nA" in done.err


def test_the_example_procedure_verifies_both_detectors_of_the_real_runs(tmp_path):
    done = xlchrom(
        "verify", shared("examples/procedure-format-2.toml"), "--detector", "FID", "--detector", "TCD",
        "--folder", chromatogram("replicates-gc-fid-tcd"), "--peak", "метан@170", "--peak", "TCD:метан@170",
        "-o", book := tmp_path / "real.xlsx", "--json",
    )  # fmt: skip
    for record, channel, one, unit in zip(
        detectors_stored(book), ("FID", "TCD"), done.json["detectors"], ("пА", "мкВ"), strict=True
    ):
        assert all(channel in layer.source.channel for layer in record.layers.values())
        assert (one["checks"]["runs"]["value"], one["checks"]["noise"]["unit"]) == (6, unit)
    for suffix, found in zip(("", "_det2"), rsds(done), strict=True):
        areas = [one for one in named(book, f"series_runs_area{suffix}") if isinstance(one, float)]
        assert found == pytest.approx(100 * statistics.stdev(areas) / statistics.mean(areas))


def test_a_detector_takes_its_own_channel_and_remembers_it(tmp_path):
    desk, runs = FileDesk(), shutil.copytree(chromatogram("replicates-gc-fid-tcd"), tmp_path / "runs")
    shutil.rmtree(runs / "baseline")
    desk.press("new", "1287", "ДТП", tmp_path / "new.xlsx")
    desk.press("series_folder", runs, ..., ...)
    desk.book.save()
    assert {one.source.channel[:3] for one in stored(tmp_path / "new.xlsx").layers.values()} == {"TCD"}


def test_an_added_detector_leaves_what_was_entered(tmp_path):
    jobs, desk = TwoSmallJobs(tmp_path), FileDesk()
    alone = jobs.fid.verify(**FILED)
    desk.open_book(jobs.book)
    assert "ПИД, ДТП" in desk.press("add_detector", "ДТП")
    added = FileBook.open(jobs.book)
    values = {key: one["value"] for key, one in read_results(added).as_json()["checks"].items()}
    assert verdicts_in(added) == ("incomplete", {"ПИД": "pass", "ДТП": "incomplete"})
    assert values.items() <= alone.values.items()
    assert text_of(desk.book, "serial") == "007"
    done = xlchrom("calc", jobs.book, *jobs.tcd_options, *sets(**TCD_LIMIT), "--json")
    assert (verdicts(done), rsds(done)) == (BOTH, SMALL_RSDS)


def test_a_failed_detector_is_not_taken_off_in_silence(book):
    done = xlchrom("detectors", change(book, limit_rsd_area=0.1), "--remove", "ПИД")
    assert "failed detector ПИД" in done.out + done.err
    assert verdicts_in(FileBook.open(book)) == ("pass", {"ДТП": "pass"})
    assert named(book, "value_rsd_area") == pytest.approx(0.5 * (8 / 7) ** 0.5, rel=0.01)
    certificate = texts(book, "Свидетельство о поверке")
    assert "без детектора ПИД" in certificate
    assert "в полном объёме" not in certificate
    xlchrom("detectors", book, "--add", "ПИД")
    assert named(book, "scope") is None


def test_nor_is_one_whose_failure_is_hidden_by_a_fault(made):
    book = changed(made.book, **{"TCD:run_4": "нет", "TCD:volume": ""})
    assert read_results(book).verdict == "incomplete"
    done = with_detectors(book, removed=[1])
    assert "ДТП had not passed" in "".join(done.notices)
    assert text_of(done.book, "scope") == "без детектора ДТП"


@pytest.mark.parametrize("command", [("detectors", "--add", "ЭЗД"), ("join",)], ids=str)
def test_an_edit_of_the_procedure_is_not_lost_with_a_change_of_detectors(book, command):
    type_entries(FileBook.open(book), {"detectors:limits.rsd_area": "0,1"}).save(book)
    assert "Apply them first" in xlchrom(command[0], book, *command[1:]).err


def test_join_brings_a_detector_whole_and_a_second_join_keeps_it(tmp_path):
    jobs, third = TwoSmallJobs(tmp_path), SmallJob(tmp_path / "ecd", 7)
    assert jobs.fid.verify(**FILED).code == 0
    assert jobs.tcd.verify(detector="ДТП", limit_rsd_area=0.4, **FILED).code == 1
    assert third.verify(detector="ЭЗД", **FILED).code == 0
    assert xlchrom("join", jobs.book, jobs.tcd.book).code in (0, 1)
    jobs.tcd.book.unlink()
    done = xlchrom("join", jobs.book, third.book, "--json")
    assert verdicts(done) == ("fail", {"ПИД": "pass", "ДТП": "fail", "ЭЗД": "pass"})
    assert rsds(done)[:2] == SMALL_RSDS


def test_next_year_has_both_with_their_limits_and_history(made, tmp_path):
    jobs, desk = TwoJobs(tmp_path, seed=3, days=200), FileDesk()
    desk.press("next", [shutil.copy(made.book, tmp_path / "old.xlsx")], tmp_path / "new.xlsx")
    new = desk.book.path()
    assert [len(history_of(one)) for one in detectors_stored(new)] == [1, 1]
    assert verdicts_in(desk.book) == ("incomplete", {"ПИД": "incomplete", "ДТП": "incomplete"})
    files = [x for role in ("series", "repeat", "noise") for x in ("--files", f"{role}={getattr(jobs.fid, role)}")]
    done = xlchrom("calc", new, *files, *jobs.tcd_options, *sets(inspection="да"), "--json")
    assert (verdicts(done), rsds(done)) == (BOTH, RSDS)


def test_last_years_workbook_is_a_template_for_both(small, tmp_path):
    done = TwoSmallJobs(tmp_path, seed=3, days=200).verify("--template", small.book, verified_on="01.12.2026")
    assert (verdicts(done), rsds(done)) == (BOTH, SMALL_RSDS)


def test_an_upgrade_changes_nothing(made, tmp_path):
    done = xlchrom("upgrade", made.book, "-o", new := tmp_path / "new.xlsx")
    assert "No result changed." in done.out
    assert "Not carried over" not in done.out
    assert read_results(FileBook.open(new)).as_json()["detectors"] == made.done.json["detectors"]


def test_the_register_and_the_upload_have_both(book, tmp_path):
    assert xlchrom("arshin", book, "-o", tmp_path / "up.xml").code == 0
    upload, register = (
        (tmp_path / "up.xml").read_text(encoding="utf-8"),
        xlchrom("batch", book, "-o", tmp_path / "register.xlsx", "--json").json,
    )
    for text in (upload, json.dumps(register, ensure_ascii=False)):
        assert "ПИД" in text
        assert "ДТП" in text


def test_a_script_and_its_job_do_the_same(small, tmp_path):
    result = xladdin.verify(
        str(small.fid.procedure), detector=["FID", "TCD"], series=small.fid.series,
        files={"TCD:series": small.tcd.series}, peaks={"пропан": 60, "TCD:азот": 60},
        inputs={"inspection": "да", "limit_rsd_area": 1} | TCD_LIMIT,
        output=tmp_path / "b.xlsx", save_job=tmp_path / "job.toml",
    )  # fmt: skip
    for one in (result, xladdin.read_book(result.path)):
        assert [own.checks.value["rsd_area"] for own in one.detectors] == SMALL_RSDS
        assert [(own.name, len(own.runs)) for own in one.detectors] == [("ПИД", 8), ("ДТП", 8)]
    done = xlchrom("run", tmp_path / "job.toml", "--json")
    assert (verdicts(done), rsds(done)) == (BOTH, SMALL_RSDS)


def test_detectors_named_in_another_order_do_not_swap_their_data(book, tmp_path):
    done = xlchrom("upgrade", book, "--detector", "TCD", "--detector", "FID", "-o", tmp_path / "new.xlsx")
    assert done.code == 2
    assert "Name them in that order" in done.err
