"""Finding each file's role in a folder."""

import re
import shutil

import numpy as np
import pytest

from pyfuncs.errors import ReadError
from pyfuncs.layers import Record
from pyfuncs.peaks.naming import PeakName
from tests.support.folders import found, put, series
from tests.support.jobs import GAS_SETTINGS, sets, xlchrom
from tests.support.needs import chromatogram
from xladdin.commands.folder.sorting import PeakError, RoleError
from xladdin.commands.structure.plan import Role
from xladdin.commands.verdict.results import read_results
from xladdin.file import FileBook


@pytest.fixture
def folder(tmp_path):
    """Its names mislead on purpose."""
    put(tmp_path / "series.csv", -2, (), 400)
    put(tmp_path / "noise.csv", -1)
    series(tmp_path, "repeat", 0)
    series(tmp_path / "первая", "a", 49)
    return tmp_path


USUAL = {"noise": ("series.csv", 1), "trial": ("noise.csv", 1), "series": ("repeat1.csv", 10), "repeat": ("a1.csv", 10)}


def test_content_and_time_decide_and_the_rest_is_listed(folder):
    (folder / "фото.jpg").write_bytes(np.random.default_rng(1).bytes(9000))
    (folder / "пробы.csv").write_text("1;2\n2;3\n3;5\n")
    shutil.copy(folder / "repeat3.csv", folder / "копия.csv")
    roles, peaks, said = found(folder, settings={"peak_name": "пропан"})
    assert (roles, peaks) == (USUAL, [PeakName("пропан", pytest.approx(40, abs=0.1))])
    assert [name for name in ("фото.jpg", "пробы.csv", "копия.csv") if name not in " ".join(said)] == []


@pytest.mark.parametrize("place", [1, 5, 10])
def test_a_failed_injection_stays_in_its_series(folder, place):
    put(folder / f"repeat{place}.csv", (place - 1) / 10, ())
    assert found(folder)[0] == USUAL


def test_a_lunch_break_does_not_end_a_series(folder):
    for n in range(6, 11):
        put(folder / f"repeat{n}.csv", 1.5 + n / 10)
    assert found(folder)[0] == USUAL


@pytest.mark.parametrize(
    ("option", "role"), [("--series", Role.SERIES), ("--noise", Role.NOISE), ("--trial", Role.TRIAL)]
)
def test_a_rival_is_a_question_that_an_option_settles(folder, option, role):
    if role is Role.SERIES:
        series(folder, "x", 100)
    else:
        put(folder / "x1.csv", -6, *(((), 400) if role is Role.NOISE else ()))
    with pytest.raises(RoleError, match=f"(?s)x1.csv.*{option}"):
        found(folder)
    named = {role: [folder / "x*.csv"]} | ({Role.REPEAT: [folder / "первая"]} if role is Role.SERIES else {})
    assert found(folder, roles=named)[0][role.key] == (None, 1)


def test_with_no_times_names_are_the_hints_and_no_hint_is_a_question(tmp_path):
    series(tmp_path / "б", "r", None)
    series(tmp_path / "повтор", "q", None)
    assert found(tmp_path)[0] == {"series": ("r1.csv", 10), "repeat": ("q1.csv", 10)}
    (tmp_path / "повтор").rename(tmp_path / "а")
    with pytest.raises(RoleError):
        found(tmp_path)


def test_a_damaged_run_is_not_left_out_in_silence(folder):
    (folder / "repeat4.csv").write_bytes(b"")
    with pytest.raises(ReadError, match="repeat4"):
        found(folder)


@pytest.mark.parametrize("peaks", [((20, 3, 40), (50, 4, 50)), ((15, 3, 5000), (50, 4, 20))], ids=["two", "solvent"])
def test_a_doubtful_peak_is_a_question_unless_last_year_tells(tmp_path, peaks):
    series(tmp_path, "r", 0, 4, peaks=peaks)
    with pytest.raises(PeakError, match="--peak"):
        found(tmp_path)
    assert found(tmp_path, Record(names=(PeakName("гексан", 51),)))[1] == [
        PeakName("гексан", pytest.approx(50, abs=0.1))
    ]


@pytest.mark.parametrize(("detector", "channel"), [("ПИД", "FID1A"), ("ДТП", "TCD2B")])
def test_the_detector_chooses_the_channel_of_real_runs(detector, channel):
    roles = found(chromatogram("replicates-gc-fid-tcd"), detector=detector, peaks=[PeakName("x", 170)])[0]
    assert channel in roles["series"][0]
    assert roles["series"][1] == 6


def test_another_detectors_runs_are_passed_over_and_a_moved_peak_is_told(tmp_path):
    for stem, hours, channel in (("a", 0, "TCD"), ("b", 10, "FID")):
        series(tmp_path, stem, hours, 4)
        for path in tmp_path.glob(f"{stem}*"):
            path.write_text(re.sub(r",[^,(\n]*\(pA\)", f",{channel} (pA)", path.read_text()))
    roles, _peaks, said = found(tmp_path, Record(names=(PeakName("пропан", 60),)))
    assert roles == {"series": ("b1.csv", 4)}
    assert "a1.csv (another channel)" in " ".join(said)
    assert "at 60.0 s before" in said[0]


def test_the_command_and_its_saved_job_equal_naming_each_role(job, verified, no_pictures):
    named, saved = read_results(FileBook.open(job.book)).as_json(), job.folder / "job.toml"
    options = "--detector", "FID", "--folder", job.folder, "-o", job.folder / "b.xlsx", "--json", "--save-job", saved
    done = xlchrom("verify", "stb-1287", *options, *sets(peak_name="пропан", **GAS_SETTINGS))
    assert done.json == named
    assert "book.xlsx" in done.err
    assert xlchrom("run", saved, "--json").json == named


@pytest.mark.parametrize(
    "peaks",
    [((15, 3, 700), (50, 4, 35)), ((8, 2, 100), (15, 3, 9000), (25, 4, 20))],
    ids=["a small solvent", "an impurity before the solvent"],
)
def test_a_leader_that_may_be_the_solvent_is_a_question(tmp_path, peaks):
    series(tmp_path, "r", 0, 4, peaks=peaks)
    with pytest.raises(PeakError):
        found(tmp_path)


@pytest.mark.parametrize(("time_s", "name"), [(50, "гексан"), (58, "октан")], ids=["a larger neighbour", "a new name"])
def test_last_years_time_does_not_settle_what_has_changed(tmp_path, time_s, name):
    series(tmp_path, "r", 0, 4, peaks=((50, 2, 10), (58, 3, 50)))
    with pytest.raises(PeakError):
        found(tmp_path, Record(names=(PeakName("гексан", time_s),)), settings={"peak_name": name})


def test_a_blank_is_no_trial_run(tmp_path):
    series(tmp_path, "r", 0, 4, peaks=((15, 3, 90), (50, 4, 50)))
    put(tmp_path / "холостой.csv", -1, ((15, 3, 90),))
    with pytest.raises(PeakError):
        found(tmp_path)
    assert found(tmp_path, peaks=[PeakName("x", 50)])[0] == {"series": ("r1.csv", 4)}


def test_other_runs_stay_out_of_a_series_or_are_told(tmp_path):
    series(tmp_path, "s", 0)
    for name, hours in {"прогрев": -0.2, "опробование": -0.1, "заказ1": 2.5, "заказ2": 2.6}.items():
        put(tmp_path / f"{name}.csv", hours)
    assert found(tmp_path)[0] == {"trial": ("опробование.csv", 1), "series": ("s1.csv", 10)}
    (tmp_path / "опробование.csv").unlink()
    (tmp_path / "прогрев.csv").unlink()
    assert "trial" not in found(tmp_path, roles={Role.SERIES: [tmp_path / "s*.csv"]})[0]
    shutil.copy(tmp_path / "s1.csv", tmp_path / "s1 - копия.csv")
    put(tmp_path / "ещё раз.csv", 0.45)
    roles, _peaks, said = found(tmp_path)
    assert roles["series"] == ("s1.csv", 11)
    assert said[0].startswith("ещё раз.csv is named unlike")


@pytest.mark.parametrize(("name", "length_s"), [("нулевой сигнал", 80), ("x", 400)])
def test_a_baseline_with_a_spike_does_not_give_way_to_a_flat_record(folder, name, length_s):
    put(folder / f"{name}.csv", 6, ((70, 4, 30),), length_s)
    with pytest.raises(RoleError, match="several baselines"):
        found(folder)


def test_repeatability_is_the_first_series(tmp_path):
    series(tmp_path / "сходимость (повторяемость)", "r", None, 4)
    series(tmp_path / "стабильность", "q", None, 4)
    assert found(tmp_path)[0] == {"series": ("r1.csv", 4), "repeat": ("q1.csv", 4)}


def test_a_hint_that_all_runs_share_sets_none_apart(tmp_path):
    for place, name in enumerate("abcdef"):
        put(tmp_path / "опробование" / f"{name}.csv", place / 10)
    assert found(tmp_path)[0] == {"series": ("a.csv", 6)}
