"""Seeded: honest work is never blocked, and no spoilt trait passes a failing instrument or fails a good one."""

import random
from dataclasses import replace

import numpy as np
import pytest

from pyfuncs.errors import MissingDataError
from tests.support.instrument import NOISE, REPEAT, SERIES, TRIAL, Work
from tests.support.procedures import VERIFICATIONS

HONEST = [
    *((name, "") for name in VERIFICATIONS),
    *(("shimadzu-i-series", one) for one in ("SPD-M20A", "RID-20A", "ELSD", "LCMS-2020")),
    *(("dionex-ultimate-3000", one) for one in ("MWD-3000", "ECD-3000RS")),
    ("stb-1287", "ЭЗД"),
]


@pytest.mark.parametrize("seed", range(2))
@pytest.mark.parametrize(("procedure", "detector"), HONEST)
def test_honest_work_raises_no_blocking_rule(procedure, detector, seed):
    results = Work(procedure, detector, [seed, *f"{procedure}{detector}".encode()]).judged()
    assert results.faults == ""
    assert results.verdict == "pass"


def header(work, **facts):
    return {"header": replace(work.takes[SERIES][0].header, **facts)}


def spoilt(trait, times):
    """The changes to a take's signal. `times` is over 1 where they flatter the instrument."""
    return {
        "rate": {"dt_s": 4 if times > 1 else 0.25, "constant_s": 4 if times > 1 else 0.25},
        "noise": {"noise": times**-1.3},
        "time": {"time": 1.3 if times > 1 else 0.7},
        "height": {"size": times},
        "width": {"width": 0.125 if times > 1 else 2.5},
    }[trait]


OF_A_BASELINE = ("rate", "noise")
TRAITS = (*OF_A_BASELINE, "time", "height", "width")
PARTS = {
    "baseline": (NOISE, slice(None)),
    "trial": (TRIAL, slice(None)),
    "series": (SERIES, slice(None)),
    "a run": (SERIES, slice(3, 4)),
    "repeat": (REPEAT, slice(None)),
    "a repeated run": (REPEAT, slice(3, 4)),
}
SPOILS = [(part, trait) for part in PARTS for trait in (OF_A_BASELINE if part == "baseline" else TRAITS)]
INSTRUMENTS = [("stb-1287", ""), ("dionex-ultimate-3000", "VWD-3100"), ("shimadzu-i-series", "LC-2030")]


def failing(work, role):
    """It fails by a characteristic that rests on this role, and the takes that replace the role's will hide that."""
    good = list(work.takes[role])
    if role is REPEAT:
        work.change(REPEAT, size=0.9)
    elif role is SERIES:
        work.change(SERIES, slice(None, None, 2), size=1.1)
    else:
        for every in work.takes:
            work.change(every, noise=30)
        good = list(work.takes[role])
    return good


def verdict(work):
    try:
        return work.judged(selection="marked").verdict
    except MissingDataError:  # the control peak is not where it was named
        return "refused"


def labelled(procedure, detector):
    """Work whose runs all state their sample and its volume."""
    work = Work(procedure, detector)
    volume_ul = work.takes[SERIES][0].header.volume_ul or 325.0
    for role in (TRIAL, SERIES, REPEAT):
        work.change(role, sample="контрольный кофеин", **header(work, volume_ul=volume_ul))
    return work


def chosen(part, trait, seed):
    chance = random.Random(f"{part} {trait} {seed}")
    return labelled(*chance.choice(INSTRUMENTS)), chance


OF_THE_DETECTOR, OF_THE_SAMPLE = ("канал «", "длина волны", "прибор «"), ("проба «", "объём в мкл")
NAMED_BY = {
    "baseline": {"baseline_channel": OF_THE_DETECTOR},
    "trial": {"trial_far": OF_THE_DETECTOR + OF_THE_SAMPLE},
    "series": {"repeat_unlike": OF_THE_DETECTOR + OF_THE_SAMPLE},
    "a run": {"series_other_signal": OF_THE_DETECTOR, "series_other_sample": OF_THE_SAMPLE},
    "repeat": {"repeat_unlike": OF_THE_DETECTOR + OF_THE_SAMPLE},
    "a repeated run": {"repeat_other_signal": OF_THE_DETECTOR, "repeat_other_sample": OF_THE_SAMPLE},
}


@pytest.mark.parametrize(
    "parts", [["baseline", "a run", "a repeated run"], ["trial", "repeat"], ["series"]], ids=", ".join
)
@pytest.mark.parametrize(("procedure", "detector"), INSTRUMENTS)
def test_each_label_that_differs_blocks_the_verdict_and_is_named(procedure, detector, parts):
    """Labels change no figure, and a blocked instrument never passes. So a good instrument serves for a failing one."""
    work = labelled(procedure, detector)
    facts = header(work, volume_ul=400.0, wavelength_nm=280.0, instrument="System 2")
    for part in parts:
        work.change(*PARTS[part], channel="Detector B", sample="толуол", **facts)
    results = work.judged(selection="marked")
    assert results.verdict == "incomplete"
    said = {one.id: one.text for one in results.doubts if one.blocking}
    wanted = {rule: traits for part in parts for rule, traits in NAMED_BY[part].items()}
    if procedure == "shimadzu-i-series":
        wanted.pop("trial_far", None)  # its detection limit takes the series' area, so no check rests on the trial run
    for rule, traits in wanted.items():
        for trait in traits:
            assert trait in said[rule]


@pytest.mark.parametrize(("part", "trait"), SPOILS)
def test_no_spoilt_trait_passes_a_failing_instrument(part, trait, seed=0):
    (work, chance), (role, takes) = chosen(part, trait, seed), PARTS[part]
    work.takes[role][takes] = failing(work, role)[takes]
    assert verdict(work.change(role, takes, **spoilt(trait, chance.uniform(8, 20)))) != "pass"


@pytest.mark.parametrize(("part", "trait"), SPOILS)
def test_no_spoilt_trait_fails_a_good_instrument(part, trait, seed=1):
    (work, chance), (role, takes) = chosen(part, trait, seed), PARTS[part]
    assert verdict(work.change(role, takes, **spoilt(trait, 1 / chance.uniform(8, 20)))) != "fail"


@pytest.mark.parametrize("role", [NOISE, SERIES, REPEAT], ids=lambda role: role.key)
@pytest.mark.parametrize(("procedure", "detector"), INSTRUMENTS)
def test_the_failing_instruments_fail_when_nothing_is_spoilt(procedure, detector, role):
    failing(work := labelled(procedure, detector), role)
    assert verdict(work) == "fail"


def test_an_autozero_in_mid_record_does_not_hide_a_drift():
    """1.0 mAU/h against a limit of 0.3. Zeroing at the 15th minute leaves a slope of 0.25."""
    work = Work("dionex-ultimate-3000", "VWD-3100").change(NOISE, drift=0, extra=lambda times: times / 3600)
    assert work.judged().having("fail") == {"drift"}
    results = work.change(NOISE, extra=lambda times: times / 3600 - 0.25 * (times >= 900)).judged()
    assert results.value("drift") == pytest.approx(0.25e-3, rel=0.02)
    assert results.verdict == "incomplete"
    assert results.blocking == {"baseline_has_a_peak"}


def test_a_zero_that_wandered_by_6_mau_between_the_series_is_no_evidence():
    work = Work("dionex-ultimate-3000", "VWD-3100").change(SERIES, level=0).change(TRIAL, level=0)
    assert work.change(REPEAT, level=0, extra=lambda times: np.full(times.size, 6.0)).judged().verdict == "pass"


def test_a_trial_run_20_times_taller_does_not_give_a_mass_detector_its_ratio():
    work = Work("shimadzu-i-series", "LCMS-2020")
    for role in work.takes:
        work.change(role, noise=200)
    assert "signal_to_noise" in work.judged(export_smoothed="да").having("fail")
    results = work.change(TRIAL, size=20).judged(export_smoothed="да")
    assert results.value("signal_to_noise") > 250
    assert results.checks["signal_to_noise"].status == "missing"
    assert results.blocking == {"trial_far"}
