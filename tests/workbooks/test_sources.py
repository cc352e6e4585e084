"""Particulars of the liquid procedures' documents, and the demos' physics."""

from datetime import timedelta
from functools import cache

import numpy as np
import pytest

from pyfuncs.filters import moving_average
from tests.support.jobs import START
from tests.support.liquid import WIDTH_S, Rig, layer
from tests.support.signals import gaussian
from xladdin.book import text_of, value_of
from xladdin.commands.filling import Filling, fill
from xladdin.commands.steps import SetProcessing
from xladdin.commands.structure.plan import Role
from xladdin.commands.verdict.results import read_results, remaining
from xladdin.jobs.demo import run_demo, simulated

ULTIMATE, ICS, SHIMADZU, MILICHROM = "dionex-ultimate-3000", "dionex-ics", "shimadzu-i-series", "milichrom-a02"
GOOD = {"noise": 1e-5, "drift": 1e-5, "change_area": 0.5}
TIMES = np.arange(0, 130, 0.25)


def twice_averaged(signal):
    """3 s at 4 samples a second: eleven whole samples and two halves. The ends are NaN."""
    for _pass in range(2):
        means = [
            (signal[n - 5 : n + 6].sum() + (signal[n - 6] + signal[n + 6]) / 2) / 12 for n in range(6, len(signal) - 6)
        ]
        signal = np.array([*[np.nan] * 6, *means, *[np.nan] * 6])
    return signal


def mass_detector(rms, **settings):
    """The rig after a verification, and its trial run's ratio as recorded and as smoothed here."""
    rig, noise = Rig(SHIMADZU, "LCMS-2020", "counts"), np.random.default_rng(5).normal(0, rms, TIMES.size)
    signal, quiet = gaussian(TIMES, 60, WIDTH_S, 100) + noise, (TIMES >= 90) & (TIMES <= 120)
    roles = {Role.TRIAL: [layer(signal, 0.25, "counts", START - timedelta(hours=1))], Role.NOISE: [], Role.REPEAT: []}
    rig.results = rig.verify({"signal_to_noise": 1}, roles, ratio_begin=90, ratio_end=120, **settings)

    def ratio(values):
        line = np.polyval(np.polyfit(TIMES[quiet], values[quiet], 1), TIMES[quiet])
        return np.nanmax(values) / np.std(values[quiet] - line, ddof=1)

    return rig, ratio(signal), ratio(twice_averaged(signal))


def test_a_moving_average_is_as_wide_as_asked_and_one_sample_changes_nothing():
    signal = np.random.default_rng(1).normal(size=200)
    assert moving_average(signal, 12, 2)[12:-12] == pytest.approx(twice_averaged(signal)[12:-12])
    assert moving_average(signal, 1, 2) is signal


def test_a_raw_export_is_smoothed_as_prescribed_and_the_protocol_says_so():
    rig, raw, smoothed = mass_detector(0.7, export_smoothed="нет")
    assert raw < 250 < smoothed
    assert rig.results.verdict == "pass"
    assert rig.results.value("signal_to_noise") == pytest.approx(smoothed, rel=0.01)
    assert "после сглаживания (скользящее среднее шириной 3 с, проходов: 2)" in text_of(rig.book, "processing")


def test_an_export_that_was_smoothed_is_not_smoothed_again():
    rig, raw, _smoothed = mass_detector(0.7, export_smoothed="да")
    assert rig.results.verdict == "fail"
    assert rig.results.value("signal_to_noise") == pytest.approx(raw, rel=0.02)


@pytest.mark.parametrize(("rms", "status"), [(0.2, "pass"), (0.7, "missing"), (2.5, "fail")])
def test_until_the_verifier_says_only_a_ratio_that_smoothing_would_turn_is_not_judged(rms, status):
    rig = mass_detector(rms)[0]
    assert rig.results.checks["signal_to_noise"].status == status
    assert any("сглажена до экспорта" in one for one in remaining(rig.book)) == (status == "missing")


def test_a_filter_of_ones_own_is_a_fault_for_a_mass_detector_too():
    rig = mass_detector(0.7)[0]
    fill(rig.book, Filling(steps=[SetProcessing("average:4")]))
    assert "filter" in {one.id for one in read_results(rig.book).doubts if one.blocking}


def test_a_fluorescence_detectors_baseline_is_measured_or_missed_aloud_and_its_test_has_a_report():
    rig, figures = Rig(ULTIMATE, "FLD-3100", "counts", (1, 1)), {"signal_to_noise": 600, "noise": 0.01, "drift": 0.01}
    results = rig.verify(figures)
    assert results.verdict == "pass"
    assert results.value("noise") == pytest.approx(0.01)
    assert results.remarks == ""
    assert "отчёт теста детектора" in text_of(rig.book, "draft_gaps")
    results = rig.verify(figures, {Role.NOISE: []}, ratio_report="№ 5 от 04.05.2026")
    assert results.verdict == "pass"
    assert results.remarks == "шум и дрейф не определены: нулевой сигнал не записан"
    assert "отчёт" not in text_of(rig.book, "draft_gaps")
    assert "Отчёт теста детектора: № 5 от 04.05.2026." in text_of(rig.book, "processing")


@cache
def sound(procedure):
    """The results of a good instrument, for reading only."""
    detector = {ICS: "VWD", ULTIMATE: "VWD-3100", SHIMADZU: "LC-2030 Plus", MILICHROM: "UV"}[procedure]
    return Rig(procedure, detector).verify(GOOD)


@pytest.mark.parametrize(("procedure", "change"), [(ICS, -0.5), (ULTIMATE, 0.5), (SHIMADZU, 0.5), (MILICHROM, -0.5)])
def test_a_fall_has_its_documents_sign_and_a_time_its_documents_word(procedure, change):
    results = sound(procedure)
    assert results.named("change_area") == pytest.approx(change, abs=0.002)
    assert "времени удерживания" in results.checks["rsd_time"].title


def test_areas_are_printed_in_the_procedures_unit_and_named_in_thousandths():
    area = 100 * WIDTH_S * np.sqrt(np.pi / np.log(16))  # mAU·s
    results = sound(ULTIMATE)
    assert results.named("printed_area_unit") == "е.о.п.·с"
    assert results.named("series_average_area") == pytest.approx(area / 1000, rel=1e-3)
    assert results.named("series_mean_area") == pytest.approx(area * 1000, rel=1e-3)
    results = sound(MILICHROM)
    assert results.named("printed_area_unit") == "е.о.п.·мкл"
    assert results.named("series_average_area_1") == pytest.approx(area / 1000 * 100 / 60, rel=1e-3)
    assert results.named("series_mean_area_1") == pytest.approx(area * 1000, rel=1e-3)


def test_the_mode_and_the_eluent_start_as_the_procedures_and_another_is_remarked():
    results = sound(ICS)
    assert results.remarks == ""
    assert results.named("used_eluent") == "деионизованная вода"
    assert "наименование ПО, версия ПО" in results.named("draft_gaps")
    results = Rig(ICS, "VWD").verify(GOOD, mode="272 нм")
    assert results.remarks == "отступление от методики: режим для пиков"
    assert results.named("used_mode") == "272 нм"


def test_milichrom_takes_an_unscheduled_verification_but_no_warm_up_of_zero():
    rig = Rig(MILICHROM, "UV")
    assert rig.verify(GOOD, verification_kind="внеочередная").verdict == "pass"
    assert "Э426.100.00.00 И10" in text_of(rig.book, "used_document")
    assert value_of(rig.book, "anthracene_concentration") == pytest.approx(value_of(rig.book, "used_concentration"))
    rig.book.write(rig.book.locate("warm_up"), [[0.0]])
    fill(rig.book, Filling())
    assert read_results(rig.book).verdict == "incomplete"


def test_a_condition_that_the_procedure_does_not_set_is_not_asked_for():
    (rig := Rig(SHIMADZU, "LC-2030 Plus")).verify(GOOD, air_pressure="")
    assert "давление" not in " ".join([text_of(rig.book, "draft_gaps"), *remaining(rig.book)])
    assert rig.book.locate("air_pressure").sheet != rig.book.locate("humidity").sheet
    for words in ("владелец", "регистрационный номер типа", "номер свидетельства"):
        assert any(words in one for one in remaining(rig.book)), words


@pytest.mark.parametrize(
    ("detector", "substance", "unit", "has_flame"),
    [
        ("ПИД", "пропан", "nA", True),
        ("ДТП", "пропан", "mV", False),
        ("ЭЗД", "линдан", "nA", False),
        ("ФИД", "бензол", "nA", False),
        ("ТИД", "метафос", "nA", True),
        ("ПФД", "метафос", "nA", True),
    ],
)
def test_a_gas_demo_has_its_detectors_substance_signal_and_gases(detector, substance, unit, has_flame):
    demo = simulated("stb-1287", detector)
    assert demo.peaks[0].name == substance
    assert demo.instrument.unit == unit
    assert ("hydrogen_flow" in demo.settings) == (has_flame)


@pytest.mark.parametrize("procedure", ["stb-1287", "chromatec-5000"])
@pytest.mark.parametrize("detector", ["ДТП", "ЭЗД", "ФИД", "ТИД", "ПФД"])
def test_a_gas_demo_passes_within_a_tenth_of_its_limit(procedure, detector, tmp_path):
    results = run_demo(tmp_path, procedure, detector).results
    check = results.checks["detection_limit"]
    assert results.verdict == "pass"
    assert check.value > check.limit / 10
