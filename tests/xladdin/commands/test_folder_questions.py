"""The folder asks where the verdict could turn, and only there. What is no part of the verification is listed."""

import os
from dataclasses import replace
from datetime import timedelta

import numpy as np
import pytest

from pyfuncs.errors import ArgumentError, UnsettledError
from pyfuncs.layers import Record
from pyfuncs.peaks import Peak
from pyfuncs.roles import Role
from tests.support.folders import PROPANE, book, found, put, series
from tests.support.jobs import START
from tests.support.new_books import desk_with_new_book
from tests.support.signals import gaussian, layer_of, sampled
from xladdin.book import value_of
from xladdin.book.record import read_record
from xladdin.commands.filling import Filling
from xladdin.commands.folder.contents import Folder
from xladdin.commands.folder.matching import Matching
from xladdin.commands.folder.questions import Answers, PeakError, PlaceError, RoleError
from xladdin.commands.folder.sorting import sort_folder
from xladdin.commands.folder.wanted import Wanted
from xladdin.commands.signals import control_peak
from xladdin.commands.signals.loading import LoadOptions

USUAL = {"noise": ("шум.csv", 1), "series": ("a1.csv", 10), "repeat": ("b1.csv", 10)}
LARGER = ((40, 4, 56),)


@pytest.fixture
def folder(tmp_path):
    put(tmp_path / "шум.csv", -2, (), 400)
    series(tmp_path, "a", 0)
    series(tmp_path, "b", 49)
    return tmp_path


@pytest.mark.parametrize(
    "peaks",
    [((30, 4, 1000), (50, 4, 50)), ((30, 4, 300), (50, 4, 50)), ((30, 4, 50), (50, 4, 1000))],
    ids=["20 times the substance", "6 times", "after it"],
)
def test_a_solvent_is_not_named_as_the_substance(tmp_path, peaks):
    series(tmp_path, "r", 0, 4, peaks=peaks)
    with pytest.raises(PeakError):
        found(tmp_path, settings={"peak_name": "гептан"})


def test_a_trace_before_the_only_real_peak_is_no_question(tmp_path):
    series(tmp_path, "r", 0, 4, peaks=((20, 2, 1), (50, 4, 50)))
    assert found(tmp_path)[1][0].time_s == pytest.approx(50, abs=0.1)


@pytest.mark.parametrize(("wanted", "theirs"), [("гептан", "Гептан"), ("гептан", "н-гептан"), ("", "heptane")])
def test_the_vendors_table_settles_the_peak(wanted, theirs):
    layer = layer_of(sampled(lambda t: gaussian(t, 110, 4, 20) + gaussian(t, 180, 4, 1)))
    layer = replace(layer, file_peaks=(Peak(110, 20, 85), Peak(180, 1, 4.3, name=theirs)))
    peaks, is_sure = control_peak.likely(layer, [wanted], [])
    (name,) = control_peak.named([wanted], peaks, layer.file_peaks)
    assert is_sure
    assert (name.name, round(name.time_s)) == (wanted or theirs, 180)


@pytest.mark.parametrize(
    ("name", "hours"),
    [("a11.csv", None), ("x.csv", None), ("a0.csv", -1), ("a11.csv", 6), ("b11.csv", None)],
    ids=["no time", "no time nor name", "an hour early", "hours late", "of the repeat"],
)
def test_a_run_that_could_fail_its_series_is_not_demoted_or_dropped_unasked(folder, name, hours):
    put(folder / name, hours, LARGER)
    with pytest.raises(PlaceError, match=rf"{name}.*area by \+12"):
        found(folder)


def test_the_first_of_one_run_too_many_is_the_trial_run_only_if_it_is_like_the_others(tmp_path):
    series(tmp_path, "a", 0, 13)
    roles, _peaks, said = found(tmp_path)
    assert roles == {"trial": ("a1.csv", 1), "series": ("a2.csv", 12)}
    assert "a1.csv may be a run of the series" in said[0]
    put(tmp_path / "a1.csv", 0, LARGER)
    with pytest.raises(PlaceError):
        found(tmp_path)


def test_a_run_with_no_time_that_is_like_the_others_counts_and_is_told(folder):
    put(folder / "a11.csv", None)
    roles, _peaks, said = found(folder)
    assert roles == USUAL | {"series": ("a1.csv", 11)}
    assert "a11.csv has no time" in said[0]


@pytest.mark.parametrize(("name", "hours"), [("опробование.csv", None), ("x.csv", -1), ("a0.csv", -3)])
def test_a_lone_trial_run_is_no_question_even_if_it_is_larger(folder, name, hours):
    """It is called so; or a pause and its name, or the baseline, part it from the series."""
    put(folder / name, hours, LARGER)
    assert found(folder)[0] == USUAL | {"trial": (name, 1)}


def test_naming_the_run_answers_the_question(folder):
    path = put(folder / "a11.csv", None, LARGER)
    assert found(folder, roles={Role.TRIAL: [path]})[0] == USUAL | {"trial": (None, 1)}


@pytest.mark.parametrize(
    ("first", "second"),
    [
        ("10 повторов", "48 часов"),
        ("повтор", "второй день"),
        ("1 ч", "48 ч"),
        ("утро", "вечер"),
        ("repeats", "next day"),
    ],
)
def test_untimed_series_are_not_ordered_by_names_that_may_mislead(tmp_path, first, second):
    series(tmp_path / first, "r", None, 4)
    series(tmp_path / second, "q", None, 4)
    with pytest.raises(RoleError, match="not clear which runs"):
        found(tmp_path)


def test_times_in_the_names_order_the_series(tmp_path):
    for hours in (*range(4), *range(490, 494)):
        put(tmp_path / f"ПИД {START + timedelta(hours=hours / 10):%Y-%m-%d %H-%M-%S}.csv", None)
    roles, _peaks, said = found(tmp_path)
    assert roles == {"series": ("ПИД 2026-05-04 09-00-00.csv", 4), "repeat": ("ПИД 2026-05-06 10-00-00.csv", 4)}
    assert said == ["Some files state no time of injection, so it was taken from their names. Check these times."]


@pytest.mark.parametrize(("name", "hours"), [("a1.csv", 0), ("a10.csv", 0.9), ("a5.csv", None), ("x.csv", -0.1)])
def test_a_misfired_injection_is_not_taken_for_the_baseline(folder, name, hours):
    (folder / "шум.csv").unlink()
    put(folder / name, hours, ())
    with pytest.raises(RoleError, match=f"(?s)failed injection.*{name}"):
        found(folder)


@pytest.mark.parametrize(("name", "length_s"), [("x.csv", 80), ("a0.csv", 400), ("blank.csv", 400)])
def test_a_lone_flat_record_that_is_no_injection_is_the_baseline(folder, name, length_s):
    (folder / "шум.csv").unlink()
    put(folder / name, -2, (), length_s)
    assert found(folder)[0] == USUAL | {"noise": (name, 1)}


CHROMELEON = """Injection Information:\nInjection\tstd\nChromatogram Data Information:\nChannel\tPump_Pressure
Data Points\t400\nChromatogram Data:\nTime (min)\tStep (s)\tValue (bar)\n"""


def text(head, row):
    return lambda path: path.write_text(head + "".join(map(row, range(400))), encoding="utf-8")


STRAYS = {
    "холостой.csv": lambda path: put(path, -0.1, ()),
    "blank 2.csv": lambda path: put(path, 0.45, ((15, 3, 900),)),
    "x7.csv": lambda path: put(path, 3, ()),
    "гексан.csv": lambda path: put(path, -0.1, ((15, 3, 900),)),
    "wash.csv": lambda path: put(path, 1, ((200, 60, 500),), 900),
    "промывка колонки.csv": lambda path: put(path, -4, (), 2000),
    "прогрев 1.csv": lambda path: put(path, -0.1, LARGER),
    "a11.csv": lambda path: put(path, 0.45, (), 20),
    "a12.csv": lambda path: put(path, 0.95, PROPANE, 41),
    "комната.csv": text("Время, мин;t, °C;Влажность, %\n", lambda n: f"{n};21,{n % 7};4{n % 5}\n"),
    "log.csv": text("Date,Time,Temp\n", lambda n: f"2026-05-04,9:{n % 60:02},21.{n % 7}\n"),
    "датчик.csv": text("", lambda n: f"{n};21,{n % 7}\n"),
    "gradient.csv": text("Time (s),B (%)\n", lambda n: f"{n},{n % 7}\n"),
    "a1_Pump_Pressure.csv": text(CHROMELEON, lambda n: f"{n / 100}\t0.6\t10{n % 7}.5\n"),
}


@pytest.mark.parametrize("name", STRAYS)
def test_what_is_no_part_of_the_verification_is_passed_over_and_listed(folder, name):
    STRAYS[name](folder / name)
    roles, _peaks, said = found(folder)
    assert roles == USUAL
    assert [line.partition(" (")[0] for line in said] == [f"Passed over: {name}"]


def test_all_of_them_together_stop_nothing(folder):
    for name, write in STRAYS.items():
        write(folder / name)
    roles, _peaks, said = found(folder)
    assert (roles, len(said)) == (USUAL, len(STRAYS))


def test_as_long_a_flat_record_is_a_rival_to_one_that_is_called_the_baseline(folder):
    put(folder / "вода.csv", 5, (), 400)
    with pytest.raises(RoleError, match="several baselines"):
        found(folder)


@pytest.mark.parametrize("name", ["промывка.csv", "пробный.csv"])
def test_a_name_alone_does_not_take_a_bad_run_out_of_its_series(folder, name):
    put(folder / name, 0.45, LARGER)
    with pytest.raises(PlaceError, match=name):
        found(folder)


def test_runs_made_after_a_warm_up_are_no_warm_up(tmp_path):
    series(tmp_path, "после прогрева ", 0)
    series(tmp_path, "b", 49)
    assert found(tmp_path)[0] == {"series": ("после прогрева 1.csv", 10), "repeat": ("b1.csv", 10)}


def test_a_calibration_beside_two_whole_series_is_passed_over(folder):
    series(folder, "градуировка ", 20, 3, peaks=LARGER)
    roles, _peaks, said = found(folder)
    assert (roles, len(said)) == (USUAL, 3)


def test_a_long_pause_does_not_split_a_series_that_needs_both_parts(folder):
    for n in range(6, 11):
        put(folder / f"a{n}.csv", 3.3 + n / 10)
    assert found(folder)[0] == USUAL


def test_untimed_runs_enough_for_two_series_are_a_question(tmp_path):
    series(tmp_path, "r", None, 20)
    with pytest.raises(RoleError, match=r"r1.csv … r10.csv"):
        found(tmp_path)


def test_a_lone_series_in_the_repeats_folder_is_a_question(tmp_path):
    series(tmp_path / "через 48 ч", "r", 0)
    with pytest.raises(RoleError):
        found(tmp_path)


def test_a_trial_run_whose_peak_is_outside_the_window_is_told_and_not_used(folder):
    put(folder / "опробование.csv", -1, ((46, 2, 50),))
    roles, _peaks, said = found(folder)
    assert roles == USUAL
    assert "is not taken for the trial run" in said[0]


def test_tables_of_results_serve_beside_a_baseline(tmp_path):
    put(tmp_path / "x.csv", -2, (), 400)
    for name, area in (("серия.csv", 212), ("повтор.csv", 210)):
        rows = "".join(f"40,0{n};50,{n};{area},{n * n % 7}\n" for n in range(10))
        (tmp_path / name).write_text(f"Время (с);Высота (пА);Площадь (пА*с)\n{rows}", encoding="utf-8")
    assert found(tmp_path)[0] == {"noise": ("x.csv", 1), "series": ("серия.csv", 10), "repeat": ("повтор.csv", 10)}


def test_a_water_dip_is_no_rival_and_a_rider_on_a_solvents_tail_is():
    dipped = layer_of(sampled(lambda t: gaussian(t, 80, 6, -1) + gaussian(t, 180, 6, 10)))
    ridden = layer_of(
        sampled(lambda t: gaussian(t, 60, 4, 1e5) + (t > 60) * 1e5 * np.exp((60 - t) / 7.4) + gaussian(t, 95, 5, 1600))
    )
    assert control_peak.likely(dipped, [""], [])[1]
    assert not control_peak.likely(ridden, [""], [])[1]


def test_a_run_whose_time_unit_is_unknown_is_a_question(folder):
    STRAYS["датчик.csv"](folder / "a11.csv")
    with pytest.raises(UnsettledError):
        found(folder)


@pytest.mark.parametrize("count", [6, 10])
def test_subfolders_recorded_back_to_back_stay_apart(tmp_path, count):
    series(tmp_path / "x", "r", 0, count)
    series(tmp_path / "y", "q", count / 10, count)
    wanted = replace(Wanted.of(book()), least=6)
    matching = Matching(tmp_path, Folder(tmp_path).survey(book(), LoadOptions()).recordings, wanted, Answers(), {}, {})
    matching.match()
    assert [{str(one.path.parent) for one in group} for group in matching.roles.values()] == [{"x"}, {"y"}]


def test_a_role_that_an_operation_declares_is_matched_like_ours(folder):
    strong = Role("strong", "the strong run", "сильная проба", "сильная проба", hints="strong")
    put(folder / "strong.csv", 2, ((40, 4, 500),))
    wanted = Wanted.of(book())
    wanted = replace(wanted, room={**wanted.room, strong: 1})
    matching = Matching(folder, Folder(folder).survey(book(), LoadOptions()).recordings, wanted, Answers(), {}, {})
    matching.match()
    assert [one.path.name for one in matching.roles[strong]] == ["strong.csv"]


def test_too_many_runs_in_a_row_stop_a_command(tmp_path):
    series(tmp_path, "a", 0, 15)
    assert len(sort_folder(book(), Folder(tmp_path), Filling(), Record(), Answers()).layers()[Role.SERIES]) == 15
    with pytest.raises(ArgumentError, match="holds 12"):
        found(tmp_path)


@pytest.mark.skipif(os.name == "nt", reason="Windows keeps names as text")
def test_names_in_cp1251_still_hint(tmp_path):
    series(tmp_path, "a", 0)
    put(tmp_path / "x.csv", 0.45).rename(tmp_path / os.fsdecode("опробование.csv".encode("cp1251")))
    assert found(tmp_path)[0] == {"trial": ("опробование.csv", 1), "series": ("a1.csv", 10)}


@pytest.fixture
def desk(tmp_path_factory, no_pictures):
    return desk_with_new_book(tmp_path_factory.mktemp("book") / "book.xlsx")


def files(desk):
    return {number: one.source.file for number, one in read_record(desk.book).layers.items() if not one.stand_in}


def test_the_button_asks_where_a_run_belongs(desk, folder):
    put(folder / "a11.csv", None, LARGER)
    desk.press("folder", folder, ..., ...)
    assert "площадь на +12" in desk.asked[1]
    assert files(desk)[14] == "a11.csv"


def test_the_summary_unticks_one_run_and_moves_others(desk, folder):
    put(folder / "холостой.csv", 0.95)
    moves = "☑ a3.csv", "Не учитывать", "☑ a1.csv", "Опробование", "☐ холостой.csv", "Повторная"
    desk.press("folder", folder, *moves, "☑ a2.csv", None, ...)
    loaded = files(desk)
    assert (loaded[2], loaded[4], loaded[5], loaded[16]) == ("a1.csv", "a2.csv", "a3.csv", "холостой.csv")
    assert (value_of(desk.book, "run_5"), value_of(desk.book, "series_count")) == ("нет", 8)
    assert any(line.startswith("☐ a3.csv") for line in desk.offered[0])


def test_the_summary_does_not_load_more_runs_than_a_series_holds(desk, tmp_path):
    series(tmp_path, "a", 0, 14)
    told = desk.press("folder", tmp_path, ..., "☑ a14.csv", "Не учитывать", "☑ a13.csv", "Не учитывать", ...)
    assert "подряд" in told
    assert len(files(desk)) == 12
