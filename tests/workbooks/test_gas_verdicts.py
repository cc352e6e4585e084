"""Nothing passes by default: each way to spoil a good verification, alone."""

from datetime import timedelta

import numpy as np
import pytest

from pyfuncs import Trace
from tests.support.jobs import (
    GAS_LIMITS,
    START,
    named,
    scattered,
    texts,
    write_baseline,
    write_run,
    write_series,
    xlchrom,
)
from tests.support.judged import changed, judged
from tests.support.liquid import ROOM
from tests.support.signals import gaussian, write_table
from xladdin.file import FileBook

OF = ("time", "height", "area")
CHANGES = {f"change_{quantity}" for quantity in OF}
pytestmark = pytest.mark.usefixtures("no_pictures")


@pytest.fixture
def book(passing_book):
    return FileBook.open(passing_book)


def test_a_good_instrument_passes_with_the_figures_worked_by_hand(job):
    done = job.verify(selection="marked")
    assert done.code == 0
    assert done.json["verdict"] == "pass"
    assert named(job.book, "verdict") == "годен"
    assert done.values["rsd_area"] == pytest.approx(0.3 * (12 / 11) ** 0.5, rel=1e-3)
    assert done.values["change_area"] == pytest.approx(1.0, rel=1e-3)
    assert done.json["checks"]["detection_limit"] == {
        "value": pytest.approx(2.5e-12, rel=1e-3, abs=0), "unit": "г/с", "limit": 5e-12, "status": "pass",
    }  # fmt: skip
    assert done.having("info") == {
        "noise",
        "drift",
        "other_detectors",
        "voltage",
        *ROOM,
        *(f"repeat_rsd_{q}" for q in OF),
    }


@pytest.mark.parametrize(
    ("check", "limit"),
    [
        ("noise", 0.99e-5),
        ("drift", 1e-7),
        ("detection_limit", 2.49e-12),
        ("rsd_height", 0.31),
        ("repeat_rsd_height", 0.31),
        ("change_area", 0.99),
    ],
)
def test_a_value_just_over_its_limit_fails_in_words(book, check, limit):
    results = changed(book, selection="marked", **{f"limit_{check}": limit})
    assert results.verdict == "fail"
    assert results.having("fail") == {check}
    assert results.named("verdict") == "не годен"
    assert results.named(f"status_{check}") == "НЕ СООТВЕТСТВУЕТ"


def test_a_rise_fails_like_a_fall(job):
    write_series(job.repeat, scattered(area=4200), start=START + timedelta(hours=48))
    results = judged(job)
    assert results.having("fail") == {"change_area"}
    assert results.named("change_area") < 0


@pytest.mark.parametrize(
    ("changes", "missing"),
    [
        ({"limit_change_time": None}, {"change_time"}),
        ({"inspection": None}, {"inspection"}),
        ({"volume": None}, {"detection_limit"}),
        ({"detector": "TCD"}, {"detection_limit"}),
        ({"noise_end": 120}, {"baseline_length", "detection_limit", "data"}),
        (
            {"run_4": "нет", "run_5": "no", "run_6": "НЕТ"},
            {"runs", "detection_limit", "data", *CHANGES, *(f"rsd_{q}" for q in OF)},
        ),
    ],
)
def test_what_is_missing_leaves_it_incomplete(job, changes, missing):
    results = judged(job, **changes)
    assert results.verdict == "incomplete"
    assert results.having("missing") == missing
    assert results.named("verdict") == "поверка не завершена"


def test_a_failure_outweighs_what_is_missing(job):
    job.repeat = job.noise = None
    assert job.verify().code == 3
    assert job.verify(inspection="нет").code == 1


def test_with_every_limit_waived_nothing_passes(book):
    assert changed(book, limit_change_time="не нормируется").verdict == "pass"
    assert changed(book, **dict.fromkeys(GAS_LIMITS, "none")).verdict == "incomplete"


def test_the_repeat_must_wait_its_hours(job):
    write_series(job.repeat, scattered(area=3960), start=START + timedelta(hours=8))
    results = judged(job)
    assert results.having("missing") == {"repeat_interval", "data", *CHANGES}
    assert results.then(repeat_hours=8).verdict == "pass"


def test_files_without_times_pass_with_a_remark(job):
    write_series(job.repeat, scattered(area=3960))
    results = judged(job)
    assert results.verdict == "pass"
    assert "время между сериями не проверено" in results.texts("Свидетельство")


def test_the_series_given_again_as_the_repeat_does_not_pass(job):
    job.repeat = write_series(job.series, scattered())
    results = judged(job)
    assert results.blocking == {"repeat_copy"}
    assert "копия: ввод № 1" in results.texts("Воспроизводимость")


def test_a_dead_detector_does_not_pass_by_its_zero_noise(job):
    write_table(job.noise, Trace(np.full(500, 0.01), 0.5, unit="nA"))
    assert judged(job, limit_noise=1).having("missing") == {"noise", "detection_limit", "data"}


def test_a_clipped_peak_is_flagged(job):
    times = np.arange(0, 100, 0.1)
    flat = np.minimum(gaussian(times, 60, 4.6, 0.83), 0.8)
    write_table(job.series / "series3.csv", Trace(flat, 0.1, unit="nA"))
    results = judged(job, selection="marked")
    assert "data" in results.having("missing")
    assert "пик срезан" in results.named("series_notes")[2]


def test_a_run_with_no_control_peak_is_listed_and_never_counted_as_zero(job):
    write_run(job.series / "series1.csv", 60, 0, 0, injected=START)
    done = job.verify(selection="marked")
    assert done.code == 0
    assert done.values["runs"] == 11
    assert named(job.book, "series_mean_area") == pytest.approx((5 * 4012 + 6 * 3988) / 11, rel=1e-4)
    assert "Layer 4 (series1.csv) has no peak «пропан»" in done.err
    assert "нет контрольного пика" in texts(job.book, "Сходимость")


def test_a_negative_control_peak_is_measured_by_its_size(job):
    write_series(job.series, scattered(height=-800, area=-4000), start=START)
    write_series(job.repeat, scattered(height=-800, area=-3960), start=START + timedelta(hours=48))
    results = judged(job, selection="marked")
    assert results.verdict == "pass"
    assert results.value("rsd_area") == pytest.approx(0.3 * (12 / 11) ** 0.5, rel=1e-3)
    assert results.value("detection_limit") == pytest.approx(2.5e-12, rel=1e-3, abs=0)


@pytest.mark.parametrize(
    ("detector", "settings", "value", "unit"),
    [
        ("ECD", {"split": 10}, 2.5e-13, "г/с"),
        ("pid", {}, 2.5e-12, "г/с"),
        ("ДТП", {"flow": 30}, 5e-12, "г/см³"),
        ("NPD", {}, 0.118 * 2.5e-12, "гP/с"),
        ("пфд", {"element": "S"}, 0.122 * 2.5e-12, "гS/с"),
    ],
)
def test_each_detector_has_its_own_detection_limit(job, detector, settings, value, unit):
    check = judged(job, detector=detector, **settings).checks["detection_limit"]
    assert check.value == pytest.approx(value, rel=1e-3, abs=0)
    assert check.unit == unit


def test_readiness_takes_two_runs_and_never_says_годен(job):
    job.series = write_series(job.folder / "two", scattered(2), start=START)
    assert job.verify(procedure="stb-1287-readiness").code == 0
    assert named(job.book, "verdict") == "готов к поверке"
    assert "Не является свидетельством" in texts(job.book, "Свидетельство")


def test_typed_values_count_and_are_marked_on_the_protocol(book):
    results = changed(book, {"series_runs_area": 4024.0, "noise": 2e-6}, selection="marked")
    assert results.value("detection_limit") == pytest.approx(2 * 2e-6 * 5e-4 / 4001, rel=1e-4, abs=0)
    assert results.named("series_notes")[0] == "введено вручную"
    assert not results.named("series_notes")[1]
    assert "часть измерений введена вручную: ввод № 1" in results.texts("Свидетельство")
    assert "шум введён вручную" in results.texts("Свидетельство")


@pytest.mark.parametrize(
    "typed",
    [
        {"limit_rsd_area": "1 нА"},
        {"limit_noise": "2e-5 мВ"},
        {"volume": "0,5"},
        {"run_5": "lf"},
        {"run_5": None},
        {"limit_rsd_area": True},
        {"volume": -0.5},
        {"split": None},
        {"noise_type": 6.0},
        {"noise_type": None},
        {"noise_begin": "сначала"},
        {"noise_end": 5000.0},
        {"selection": "любые"},
        {"repeat_hours": 1.0},
        {"repeat_hours": None},
        {"peak_name": None},
        {"detector": "МСД"},
        {"status_rsd_area": None},
    ],
    ids=str,
)
def test_a_wrong_entry_in_the_sheet_never_passes(book, typed):
    assert changed(book, typed).verdict == "incomplete"


def test_a_cell_is_compared_in_any_letter_case(book):
    assert changed(book, {"inspection": "Да", "run_4": "ДА"}).verdict == "pass"


def test_the_manuals_figure_3_baseline_is_too_short(job):
    write_series(job.series, [(423.56, 782.5, 782.5 * 26.48 * 1.0645)] * 12)
    write_baseline(job.noise, 7e-6, 26.48, length_s=598.5)
    job.repeat = None
    results = judged(job, peak_s=423)
    assert results.value("baseline_length") == pytest.approx(22.6, abs=0.05)
    assert "запись шума короче требуемой" in results.texts("Опробование")


def test_a_typed_result_is_marked_and_never_carried_into_the_next_verification(job, book):
    assert changed(book, limit_rsd_area=0.1).verdict == "fail"
    for name in ("series_rsd_area", "repeat_rsd_area"):
        book.write(book.locate(name), [[0.05]])
    book.save(job.book)
    done = xlchrom("calc", job.book, "--json")
    assert "ИЗМЕНЕНЫ ВРУЧНУЮ" in done.err
    assert "ИЗМЕНЕНЫ ВРУЧНУЮ" in texts(job.book, "Свидетельство")
    assert "typed over" in job.verify("--template", job.book).err


def test_a_shorter_series_loaded_by_calc_leaves_no_old_run_behind(job, verified):
    shorter = write_series(job.folder / "new", scattered(8), start=START)
    assert xlchrom("calc", job.book, "--load", f"4={shorter}", "--json").values["runs"] == 8


def test_only_runs_that_count_set_the_time_between_series(job):
    write_run(job.series / "series1.csv", 60, 0, 0, injected=START - timedelta(days=3))
    write_series(job.repeat, scattered(area=3960), start=START)
    assert judged(job).blocking == {"repeat_overlaps"}


@pytest.mark.parametrize("live_points", [0, 20])
def test_a_frozen_baseline_does_not_pass(job, live_points):
    signal = 0.01 + 1e-6 * np.arange(500)
    signal[:live_points] += np.random.default_rng(0).normal(0, 1e-4, live_points)
    write_table(job.noise, Trace(signal, 0.5, unit="nA"))
    assert "data" in judged(job).having("missing")


def test_a_noise_window_under_three_samples_does_not_pass(book):
    assert changed(book, noise_window=0.08).blocking == {"window_tiny", "window_short"}


def test_a_run_whose_time_left_the_window_is_not_quietly_dropped(job):
    write_run(job.series / "series5.csv", 65, 800, 4000, injected=START + timedelta(minutes=40))
    results = judged(job, selection="marked")
    assert results.blocking == {"series_stray"}
    assert results.named("series_notes")[4] == "пик вне окна: 65 с"
    assert results.then(peak_window=10).having("fail") == {"rsd_time"}
    results = judged(job, run_8="нет")
    assert results.verdict == "pass"
    assert results.then(selection="marked").blocking == {"series_left_out"}


def test_a_shift_does_not_hand_the_name_to_a_neighbour(job):
    times = np.arange(0, 100, 0.1)
    for folder, scale in ((job.series, 1.0), (job.repeat, 0.94)):
        for number, path in enumerate(folder.iterdir()):
            pair = gaussian(times, 60 * scale, 1) + gaussian(times, 64 * scale, 1)
            write_table(path, Trace(pair * (1 + number / 1000), 0.1, unit="nA"))
    results = judged(job, limit_detection_limit=1)
    assert results.verdict == "incomplete"
    assert results.value("repeat_runs") == 0


def test_a_run_given_as_the_baseline_is_a_fault(job):
    job.noise = job.series / "series1.csv"
    assert "baseline_is_a_run" in judged(job).blocking
