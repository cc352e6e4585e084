"""What the liquid procedures ask beside their limits."""

import math
from dataclasses import replace
from datetime import timedelta

import numpy as np
import pytest

from pyfuncs.roles import UNICHROM_ROLES
from tests.support.books import SMALL_PROCEDURE, SmallJob
from tests.support.jobs import START
from tests.support.liquid import METHODS, Rig, layer, run, series, unit_noise
from tests.support.needs import chromatogram
from tests.support.reference import plain_noise
from xladdin.book import value_of, values_of
from xladdin.commands.signals.loading import LoadOptions, read_layers
from xladdin.commands.structure.plan import Role

pytestmark = pytest.mark.usefixtures("no_pictures")
ULTIMATE, ICS, SHIMADZU, MILICHROM = METHODS
GOOD = {"noise": 1e-5, "drift": 2e-5}


def rig(procedure):
    detector = {ULTIMATE: "VWD-3100", ICS: "VWD", SHIMADZU: "SPD-M20A", MILICHROM: "UV"}[procedure]
    return Rig(procedure, detector)


@pytest.mark.parametrize("procedure", METHODS)
def test_too_few_runs_no_repeat_a_short_baseline_or_an_early_repeat_never_pass(procedure):
    own, method = rig(procedure), METHODS[procedure]
    whole = own.roles(GOOD)
    baseline = whole[Role.NOISE][0].raw.signal
    early = series(method, "mAU", 100, 0.1, 0.1, hours=method.hours - 0.1)
    for roles, missing, rule in (
        ({Role.SERIES: whole[Role.SERIES][:-1]}, {"runs", "rsd_area"}, {"series_short"}),
        ({Role.REPEAT: whole[Role.REPEAT][:-1]}, {"repeat_runs", "change_area"}, {"repeat_short"}),
        ({Role.REPEAT: []}, {"repeat_runs", "change_area"}, set()),
        ({Role.NOISE: [layer(baseline[:-5], 1, "mAU")]}, {"baseline_length", "noise", "drift"}, {"baseline_short"}),
        ({Role.REPEAT: early}, {"repeat_interval", "change_area"}, {"repeat_early"}),
    ):
        results = own.verify(GOOD, roles)
        assert results.verdict == "incomplete"
        assert results.blocking == rule
        assert results.having("missing") & {*missing, "noise", "rsd_area"} == missing


RANGES = {
    ULTIMATE: {
        "air_temperature": (20, 30),
        "air_pressure": (84, 106.7),
        "humidity": (30, 90),
        "voltage": (198, 242),
        "frequency": (49, 51),
    },
    ICS: {
        "air_temperature": (15, 25),
        "air_pressure": (84, 106.7),
        "humidity": (30, 90),
        "voltage": (198, 242),
        "frequency": (49, 51),
    },
    SHIMADZU: {"air_temperature": (15, 30), "humidity": (None, 85)},
    MILICHROM: {
        "air_temperature": (18, 22),
        "air_pressure": (84, 107),
        "humidity": (None, 80),
        "voltage": (198, 242),
        "frequency": (49, 51),
    },
}


@pytest.mark.parametrize("procedure", METHODS)
def test_conditions_must_be_in_range(procedure):
    own, ranges = rig(procedure), RANGES[procedure]
    for side, step in ((0, -0.1), (1, 0.1)):
        ends = {key: pair[side] for key, pair in ranges.items() if pair[side]}
        results = own.verify(GOOD, **ends)
        assert results.verdict == "pass"
        results = results.then(**{key: end + step for key, end in ends.items()})
        assert results.blocking == {"conditions"}
        assert results.having("missing") > {*ends, "noise"}


@pytest.mark.parametrize("procedure", METHODS)
def test_each_condition_and_confirmation_is_needed_and_a_no_fails(procedure):
    own = rig(procedure)
    steps = {"inspection", *(key for key, value in METHODS[procedure].steps.items() if value == "да")}
    needed = {*steps, *RANGES[procedure]}
    results = own.verify(GOOD, **dict.fromkeys(needed, ""))
    assert results.verdict == "incomplete"
    assert results.having("missing") == needed
    assert own.verify(GOOD, **dict.fromkeys(steps, "нет")).having("fail") == steps


@pytest.mark.parametrize(
    ("procedure", "changes", "status", "keys"),
    [
        (MILICHROM, {"warm_up": 31}, "fail", {"warm_up"}),
        (SHIMADZU, {"firmware": "2.99", "software": "5.72"}, "fail", {"firmware", "software"}),
        (SHIMADZU, {"firmware": "3,1", "software": "5.106 SP1"}, "fail", set()),
        (SHIMADZU, {"software_program": "Empower", "software": "3470"}, "fail", {"software"}),
        (SHIMADZU, {"firmware": "новая", "software_program": ""}, "missing", {"firmware", "software"}),
        (SHIMADZU, {"noise_type": 11}, "missing", {"data", "noise", "drift", "detection_limit"}),
        (ULTIMATE, {"noise_window": 5}, "missing", {"data", "noise", "drift", "detection_limit"}),
        (ICS, {"noise_step": 600}, "missing", {"data", "noise", "drift"}),
        (ULTIMATE, {"limit_noise": 1e-4}, "missing", {"data", "noise"}),
        (ULTIMATE, {"limit_noise": "none"}, "missing", {"data"}),
        (ULTIMATE, {"limit_noise": 9e-6}, "fail", {"noise"}),
        (ICS, {"detector": "ICS-2500", "unit_factor": 1e-9}, "missing", {"noise", "drift"}),
    ],
)
def test_steps_and_settings(procedure, changes, status, keys):
    assert rig(procedure).verify(GOOD, **changes).having(status) == keys


def test_a_set_of_conditions_that_the_detector_lacks_never_passes():
    results = rig(SHIMADZU).verify(GOOD, condition_set=2)
    assert results.verdict == "incomplete"
    assert "нет условий с таким номером" in results.faults


def test_a_unit_that_cannot_be_converted_is_asked_for():
    own = Rig(ULTIMATE, "VWD-3100", "mV", (2e-4, 2e-4))
    results = own.verify(GOOD)
    assert results.having("missing") == {"noise", "drift", "data"}
    assert "«мВ» не переводится в «е.о.п.»" in results.faults
    given = own.verify(GOOD, unit_factor=2e-4)
    assert given.verdict == "pass"
    assert given.value("noise") == pytest.approx(1e-5)
    assert value_of(own.book, "noise_factor") == 2e-4
    assert given.value("detection_limit") == pytest.approx(results.value("detection_limit"), rel=1e-12, abs=0)


def test_shimadzus_fragment_slides_by_minutes_and_the_protocol_says_where():
    own, signal = rig(SHIMADZU), 0.01 * unit_noise(20, 1, 30)
    signal[:150] *= 40
    results = own.verify(GOOD, {Role.NOISE: [layer(signal, 1, "mAU")]})
    assert results.verdict == "pass"
    assert "сигнала: 2–17 мин" in value_of(own.book, "processing")
    assert own.verify(GOOD, {Role.NOISE: [layer(signal[:1000], 1, "mAU")]}).having("fail") == {"noise"}
    assert own.verify(GOOD, {Role.NOISE: [layer(signal, 1, "mAU")]}, noise_begin=30).having("fail") == {"noise"}


def test_shimadzus_route_by_the_labs_own_method():
    own, nothing = rig(SHIMADZU), {role: [] for role in UNICHROM_ROLES}
    route = {"route": "method", "method_document": "МВИ 1-2020", "method_accuracy": "да"}
    assert own.verify(GOOD, nothing, **route).verdict == "pass"
    assert "МВИ 1-2020" in value_of(own.book, "used_document")
    for change, verdict in (
        ({"method_accuracy": "нет"}, "fail"),
        ({"method_accuracy": ""}, "incomplete"),
        ({"method_document": ""}, "incomplete"),
        ({"verification_kind": "primary"}, "incomplete"),
    ):
        assert own.verify(GOOD, nothing, **route | change).verdict == verdict


def test_a_detector_with_no_limit_on_them_needs_no_baseline_and_no_repeat():
    own, figures = Rig(SHIMADZU, "LCMS-2020", "counts"), {"signal_to_noise": 300}
    assert own.verify(figures, {Role.NOISE: [], Role.REPEAT: []}).verdict == "pass"
    assert own.verify(figures, ratio_begin=105).having("missing") == {"signal_to_noise"}


def test_milichrom_leaves_out_one_spike_and_says_so():
    own = rig(MILICHROM)
    signal = own.roles(GOOD)[Role.NOISE][0].raw.signal.copy()
    signal[700] += 5
    results = own.verify(GOOD, {Role.NOISE: [layer(signal.copy(), 1, "mAU")]})
    assert results.value("noise") == pytest.approx(1e-5, rel=1e-3)
    assert "выброс на 700 с" in results.remarks
    assert own.verify(GOOD, {Role.NOISE: [layer(signal.copy(), 1, "mAU")]}, spike="нет").having("fail") == {"noise"}
    twice, stepped = signal + 4 * (np.arange(signal.size) == 708), signal + 4 * (np.arange(signal.size) >= 700)
    assert "noise" in own.verify(GOOD, {Role.NOISE: [layer(twice, 1, "mAU")]}, spike="да").having("fail")
    assert own.verify(GOOD, {Role.NOISE: [layer(stepped, 1, "mAU")]}, spike="да").blocking == {"baseline_has_a_peak"}


def test_metros_sample():
    """Its printed RSDs and areas, in е.о.п.·мкл at 100 µL/min, are made into ten runs after two spoilt ones."""
    printed = ((2.474, 0.227, 45.273, 0.511), (2.884, 0.219, 45.467, 0.741), (3.277, 0.219, 53.392, 0.636))
    height_per_signal = 1000 * 0.6 / 5 / math.sqrt(math.pi / math.log(16))
    swings = [3, -3, *[1, -1] * 5] * np.array(math.sqrt(0.9) / 100)
    runs = [
        run(
            tuple((60 * t * (1 + dt * one), height_per_signal * s * (1 + ds * one)) for t, dt, s, ds in printed),
            "mAU",
            START + timedelta(minutes=place),
        )
        for place, one in enumerate(swings)
    ]
    own = rig(MILICHROM)
    results = own.verify(GOOD, {Role.SERIES: runs})
    figures = (results.value("rsd_time"), results.value("rsd_area"), value_of(own.book, "series_literal_area"))
    assert figures == pytest.approx((0.222, 0.637, 0.367), abs=0.001)
    assert value_of(own.book, "series_area_sum") == pytest.approx(144.133, abs=0.002)
    assert [round(value_of(own.book, f"solution_{n}_error"), 1) for n in (1, 2)] == [3.6, 4.6]


def test_milichrom_leaves_out_a_run_with_a_peak_off_its_time_and_takes_another():
    own = rig(MILICHROM)
    runs = series(METHODS[MILICHROM], "mAU", 100, 0.1, 0.1, count=11)
    runs[5] = run(((148.4, 100), (173.0, 100), (208.5, 100)), "mAU", runs[5].source.injected)
    assert own.verify(GOOD, {Role.SERIES: runs}).verdict == "pass"
    assert own.verify(GOOD, {Role.SERIES: runs[:12]}, peak_window=8).blocking == {"series_short"}
    assert values_of(own.book, "series_notes")[5] == "время ушло более чем на 5 %"


@pytest.mark.parametrize(
    ("procedure", "wanted"),
    [
        (ULTIMATE, {"anthracene_1": 1, "anthracene_2": 0.1, "glucose": 19.8176, "phenol": 0.5, "glycerol": 20}),
        (ICS, {"nitrate": 10, "sodium": 10, "caffeine": 10, "glucose": 9.9088}),
        (SHIMADZU, {"anthracene_1": 1, "anthracene_100": 100, "heptane": 100, "sucrose": 200, "chloramphenicol": 0.01}),
        (MILICHROM, {"naphthalene": 579.42, "pyrene": 196, "anthracene": 11.76, "anthracene_2": 0.01176}),
    ],
)
def test_the_recipes_give_their_concentrations(procedure, wanted):
    book = rig(procedure).book
    assert {key: value_of(book, f"{key}_concentration") for key in wanted} == pytest.approx(wanted)


def test_an_actual_weighing_feeds_the_detection_limit():
    own = Rig(ULTIMATE, "RI-101", "µRIU", (1e-6, 1e-6), 4e-7)
    figures = {"noise": 1e-8, "drift": 1e-8, "detection_limit": 5e-7}
    weighed = own.verify(figures, glycerol_stock_mass=1040)
    assert (weighed.value("detection_limit"), value_of(own.book, "used_concentration")) == pytest.approx(
        (5.2e-7, 20.8), rel=1e-4, abs=0
    )
    assert own.verify(figures, glycerol_stock_purity=5).having("missing") == {"detection_limit", "data"}


def test_a_real_blank_gives_the_plain_noise_and_drift_and_is_too_short_for_half_an_hour():
    path = chromatogram("shimadzu-ascii/tolonen_H2SO4-16.txt")
    lines = path.read_text(encoding="latin-1").replace("\t", ",").splitlines()
    start = lines.index("R.Time (min),Intensity") + 1
    volts = np.array([float(line.split(",")[1]) for line in lines[start : start + 3361]]) * 1e-6
    roles = {Role.NOISE: read_layers([path], LoadOptions(), [])}
    for procedure, window_s, points, length in ((SHIMADZU, 30, 1801, "pass"), (ULTIMATE, 20, 3361, "missing")):
        own = replace(rig(procedure), unit="mV", settings={"unit_factor": 1e-3})
        results = own.verify(GOOD, roles)
        assert results.value("noise") == pytest.approx(
            plain_noise(volts[:points], 0.5, 1, window_s, window_s), rel=1e-9
        )
        assert results.value("drift") == pytest.approx(plain_noise(volts[:points], 0.5, 6), rel=1e-9)
        assert results.checks["baseline_length"].status == length


@pytest.mark.parametrize(
    ("least", "typed", "unanswered", "answered"),
    [
        ("2.6", "2.10", "incomplete", "pass"),
        ("2.10", "2.7", "incomplete", "pass"),
        ("2.10", "2.07", "fail", "fail"),
        ("2.6", "2.7", "pass", "pass"),
        ("6.8", "6.70", "fail", "fail"),
    ],
)
def test_versions_that_makers_order_differently_are_a_doubt(tmp_path, no_pictures, least, typed, unanswered, answered):
    job = SmallJob(tmp_path)
    step = f'{{ kind = "version", key = "program", title = "ПО", versions = {{ A = "{least}" }} }},'
    job.procedure.write_text(SMALL_PROCEDURE.replace("operations = [", f"operations = [{step}"), encoding="utf-8")
    assert job.verify(program=typed).json["verdict"] == unanswered
    assert job.verify(program=typed, reason_program_order="она новее").json["verdict"] == answered
