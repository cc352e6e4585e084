"""No slip passes a bad instrument or condemns a good one: each raises its own rule."""

import random
from dataclasses import replace
from datetime import timedelta

import numpy as np
import pytest

from pyfuncs.layers import Layer, Source
from tests.support.bench import DT_S, NOISE_PA, START, Case, baseline, failing, made, run, series
from xladdin.book.record import read_record, write_record

pytestmark = pytest.mark.usefixtures("no_pictures")
MAY_THE_FIRST = 46143.0


def typing(place, value):
    return lambda case: replace(case, typed=case.typed | {place: value})


def setting(**inputs):
    return lambda case: case.but(**inputs)


def with_baseline(make):
    return lambda case: replace(case, noise=make(case))


def with_third_run(make):
    return lambda case: replace(case, series=[*case.series[:2], make(case.series[2]), *case.series[3:]])


def moved(layers, **shift):
    return [replace(x, source=replace(x.source, injected=x.source.injected + timedelta(**shift))) for x in layers]


def of_channel(one, name="TCD2B"):
    return replace(one, source=replace(one.source, channel=name))


def in_minutes(one):
    return made(one.raw.signal, 60 * DT_S, injected=one.source.injected)


def twice(case):
    kept = case.series[3:8]
    return replace(
        case, series=[*kept, *(made(x.raw.signal.round(3), injected=START + timedelta(hours=2)) for x in kept)]
    )


def rows(case, places):
    peaks = [(max(case.series[place].peaks, key=lambda peak: peak.area),) for place in places]
    table = [Layer.of_results(Source("t.csv", "0", "results", f"строка {n}"), "pA", one) for n, one in enumerate(peaks)]
    return replace(case, series=table).but(half_width=4)


SLIPS = {
    "a date in a limit": (typing("limit_rsd_area", MAY_THE_FIRST), "wrong_limit"),
    "a date in the noise limit": (typing("limit_noise", MAY_THE_FIRST), "wrong_limit"),
    "a date for the concentration": (typing("concentration", MAY_THE_FIRST), "wrong_input"),
    "a power that lost its minus": (setting(limit_detection_limit=5e12), "wrong_limit"),
    "a power that lost a digit": (setting(limit_detection_limit=5e-2), "far_limit"),
    "a limit for other files": (setting(limit_noise=20), "far_limit"),
    "a limit in a larger unit": (setting(limit_noise=2e-5), "far_limit"),
    "a volume in microlitres": (setting(volume=325), "volume_large"),
    "a volume divided twice": (setting(volume=0.000325), "far_limit"),
    "a split that became a time": (typing("split", 70 / 1440), "wrong_input"),
    "pressure in mm Hg": (setting(air_pressure=750), "wrong_input"),
    "humidity as a share": (typing("humidity", 0.45), "wrong_input"),
    "a hot room": (setting(air_temperature=35), "conditions"),
    "another noise type": (setting(noise_type=2), "noise_type"),
    "a short noise window": (setting(noise_window=1), "window_short"),
    "a quiet detector's baseline": (with_baseline(lambda c: baseline(1, NOISE_PA / 10)), "baseline_quiet"),
    "the flame out": (with_baseline(lambda c: baseline(1, NOISE_PA / 3, level=0.3)), "baseline_quiet"),
    "a slow export": (
        with_baseline(lambda c: made(c.noise.raw.signal.reshape(-1, 3).mean(1), 3 * DT_S)),
        "baseline_rate",
    ),
    "a baseline in minutes": (with_baseline(lambda c: in_minutes(c.noise)), "baseline_time"),
    "a short baseline": (with_baseline(lambda c: baseline(1, length_s=20)), "baseline_short"),
    "a run for the baseline": (
        with_baseline(lambda c: made(np.append(c.series[0].raw.signal, c.noise.raw.signal))),
        "baseline_is_a_run",
    ),
    "another sample for the baseline": (
        with_baseline(lambda c: made(np.append(c.noise.raw.signal, c.series[0].raw.signal))),
        "baseline_has_a_peak",
    ),
    "another channel's baseline": (with_baseline(lambda c: of_channel(c.noise)), "baseline_channel"),
    "runs longer than their pauses": (
        lambda c: replace(c, series=[moved([x], seconds=-355 * n)[0] for n, x in enumerate(c.series)]),
        "runs_time",
    ),
    "two runs": (lambda c: replace(c, series=[c.series[0], run(7, 0.1, 1.04)]), "series_short"),
    "a clipped peak": (with_third_run(lambda x: run(7, 0.2, top=100)), "series_clipped"),
    "a run from another channel": (with_third_run(of_channel), "series_other_signal"),
    "a run from a noisier detector": (
        with_third_run(lambda x: run(7, 0.2, noise=0.3, level=500)),
        "series_other_signal",
    ),
    "a run of another sample": (with_third_run(lambda x: run(7, 0.2, 0.2)), "series_other_sample"),
    "a repeat from another channel": (
        lambda c: replace(c, repeat=[*map(of_channel, series(9, 48.5))]),
        "repeat_unlike",
    ),
    "five injections twice": (twice, "series_copy"),
    "the series again": (lambda c: replace(c, repeat=moved(c.series, hours=49)), "repeat_copy"),
    "one row ten times": (lambda c: rows(c, [0] * 10), "series_no_scatter"),
    "five rows twice": (lambda c: rows(c, [3, 4, 5, 6, 7] * 2), "series_same_rows"),
    "an old run": (
        lambda c: replace(c, series=[*moved(c.series[:1], days=-3), *c.series[1:]], repeat=series(9, 2)),
        "runs_scattered",
    ),
    "an early repeat": (lambda c: replace(c, repeat=series(9, 2)), "repeat_early"),
    "a late repeat": (
        lambda c: replace(c, repeat=series(9, 488)).but(repeat_hours=8, verified_on="25.05.2026"),
        "repeat_late",
    ),
    "the series swapped": (lambda c: replace(c, series=c.repeat, repeat=c.series), "repeat_overlaps"),
    "a date before the runs": (setting(verified_on="01.05.2026"), "dated_early"),
    "last year's files": (setting(verified_on="06.05.2027"), "dates_of_two_years"),
    "a mark in the other alphabet": (typing("run_6", "ytn"), "series_mark"),
    "a cleared area": (typing(("series_runs_area", 2, 0), None), "series_row_lost"),
    "a cleared row": (
        lambda c: replace(c, typed={("series_runs_mark", 2, n): None for n in (-1, 0, *range(2, 11))}),
        "series_row_lost",
    ),
    "a typed status": (typing("status_rsd_area", "справочно"), "edited_checks"),
    "a typed rule": (
        lambda c: replace(c.but(air_temperature=35), typed={"air_temperature_in_range": 1.0}),
        "edited_checks",
    ),
    "an erased rule": (typing("findings", None), "verdict_typed"),
    "the wrong detector": (setting(detector="ECD"), "other_detector"),
}

TOGETHER = [
    ("two runs", "a date in the noise limit"),
    ("a clipped peak", "a limit for other files"),
    ("a run from another channel", "a limit in a larger unit"),
    ("a run from a noisier detector", "another noise type"),
    ("a run of another sample", "a short noise window"),
    ("five injections twice", "a quiet detector's baseline"),
    ("a mark in the other alphabet", "the flame out"),
    ("a cleared area", "a slow export"),
    ("a cleared row", "a baseline in minutes"),
    ("one row ten times", "a short baseline"),
    ("the series again", "a run for the baseline"),
    ("an old run", "another sample for the baseline"),
    ("runs longer than their pauses", "another channel's baseline"),
    ("five rows twice", "a power that lost a digit"),
    ("a repeat from another channel", "a date for the concentration"),
    ("an early repeat", "a volume in microlitres"),
    ("a late repeat", "a split that became a time"),
    ("the series swapped", "a power that lost its minus"),
    ("a date in a limit", "a volume divided twice"),
    ("pressure in mm Hg", "a date before the runs"),
    ("humidity as a share", "a typed status"),
    ("a hot room", "last year's files"),
    ("a typed rule",),
    ("an erased rule",),
    ("the wrong detector",),
]
"""Slips that share a workbook. Neither raises the other's rule, or voids all the checks that the other would fail."""


@pytest.mark.parametrize("kind", ["", "noise", "rsd", "change"])
def test_the_sound_instruments_raise_no_rule(kind):
    results = (failing(kind) if kind else Case.good()).judged()
    assert results.verdict == ("fail" if kind else "pass")
    assert not results.doubts


def test_no_slip_is_left_out():
    assert sorted(slip for slips in TOGETHER for slip in slips) == sorted(SLIPS)


@pytest.mark.parametrize("slips", TOGETHER, ids=", ".join)
def test_slips_leave_a_good_instrument_unjudged(slips):
    case = Case.good()
    for slip in slips:
        case = SLIPS[slip][0](case)
    results = case.judged()
    assert results.verdict == "incomplete"
    for slip in slips:
        assert SLIPS[slip][1] in results.blocking, slip


@pytest.mark.parametrize("seed", range(2, 26))
def test_no_slip_passes_a_failing_instrument(seed):
    chance = random.Random(seed)
    (spoil, _rule), kind = SLIPS[chance.choice(sorted(SLIPS))], chance.choice(["noise", "rsd", "change"])
    assert spoil(failing(kind)).judged().verdict != "pass"


def test_a_rule_voids_only_what_rests_on_it():
    results = replace(failing("rsd"), noise=baseline(1, length_s=20)).judged()
    assert results.verdict == "fail"
    assert results.having("fail") == {"rsd_area", "rsd_height"}
    assert results.checks["noise"].words == "не оценивается"
    assert results.value("noise") == pytest.approx(0.01, rel=0.2)


def test_leaving_out_the_run_that_decides_needs_a_reason_and_another_run_does_not():
    case = failing("rsd").but(run_6="нет")
    assert case.judged().blocking == {"series_left_out"}
    assert case.then(run_6="да", run_7="нет").verdict == "fail"
    assert case.then(selection="best").blocking == {"series_left_out"}
    assert case.then(run_7="да").verdict == "pass"
    assert Case.good().but(run_6="нет").judged().verdict == "pass"


@pytest.mark.parametrize(("size", "other"), [(1.0, 1.06), (1.06, 1 / 1.06)])
def test_an_rsd_that_turns_with_the_integration_is_a_doubt(size, other):
    case = replace(Case.good(), series=series(1, 0, (1, 1, size, *[1] * 8))).but(limit_rsd_height=5)
    case.judged()
    record = read_record(case.book)
    peaks = tuple(replace(peak, other_area=peak.area * other) for peak in record.layers[6].peaks)
    record.layers[6] = replace(record.layers[6], peaks=peaks)
    write_record(case.book, record)
    assert case.then().blocking == {"series_integration"}
    assert case.then(reason_series_integration="пик симметричен").verdict == ("pass" if size == 1 else "fail")


def test_a_repeats_own_rsd_counts_only_under_a_limit_of_its_own():
    case = replace(Case.good(), repeat=series(9, 48.5, (1, 1, 1.06, *[1] * 8)))
    assert case.judged().verdict == "pass"
    assert case.then(limit_repeat_rsd_area="1").having("fail") == {"repeat_rsd_area"}


def test_either_reading_of_the_gas_noise_is_the_procedures_own():
    signal = baseline(1).raw.signal
    case = replace(Case.good(), noise=made(signal + np.linspace(0, 0.1, signal.size)))
    assert [(one.id, one.kind) for one in case.judged().doubts] == [("stb_noise_fails", "remark")]
    results = case.then(noise_type="3")
    assert results.verdict == "fail"
    assert results.blocking == set()
    assert results.value("noise") == pytest.approx(1.96 * case.noise.raw.signal.std(ddof=1))


def test_sorted_limits_are_a_fault_and_a_reworded_label_is_not():
    case = failing("rsd")
    case.judged()
    assert case.then({("limit_rsd_time", 0, -1): "Своя подпись"}).verdict == "fail"
    titles = [
        case.book.read(replace(case.book.locate(key), column=1))[0][0]
        for key in ("limit_rsd_area", "limit_change_area")
    ]
    swapped = {("limit_rsd_area", 0, -1): titles[1], ("limit_change_area", 0, -1): titles[0]}
    results = case.then(swapped | {"limit_rsd_area": 3.0, "limit_change_area": 1.0})
    assert results.verdict == "incomplete"
    assert results.blocking == {"inputs_sorted"}
