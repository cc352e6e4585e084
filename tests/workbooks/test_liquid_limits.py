"""Every detector of every liquid procedure against limits typed here from the sources."""

import pytest

from tests.support.liquid import METHODS, Rig
from workbooks.procedures import find_procedure

pytestmark = pytest.mark.usefixtures("no_pictures")
KEYS = ("noise", "drift", "detection_limit", "signal_to_noise", "rsd_area", "rsd_time", "change_area", "change_time")
_ = None
AU, RIU, PA, US = ("mAU", 1e-3, 1e-3), ("µRIU", 1e-6, 1e-6), ("pA", 1e-12, 1e-12), ("µS", 1e-6, 1e-6)
MV, COUNTS, RID = ("mV", 1e-3, 1e-3), ("counts", 1, 1), ("µV", 1e-10, 1e-9)

# Names; the files' unit; mg/dm³, µL, cm³/min; the limits by KEYS; other settings.
ULTIMATE = [
    ("VWD-3100,VWD-3400RS", AU, (1, 20, 1), (5e-5, 3e-4, 1e-9, _, 1, 1, 2, 2), (2, 1.5, 3, 2)),
    ("MWD-3000,MWD-3000RS", AU, (1, 20, 1), (1e-4, 1e-3, 2e-9, _, 1, 1, 1, 1), (2, 1.5, 2, 1.5)),
    ("DAD-3000,DAD-3000RS", AU, (1, 20, 1), (1e-4, 1e-3, 2e-9, _, 1, 1, 2, 2), (2, 1.5, 3, 2)),
    ("RI-101,RefractoMax 520,RefractoMax 521", RIU, (20, 20, 1), (5e-8, 2.5e-6, 1e-6, _, 2, 1, 5, 2.5), (3, 1.5, 6, 3)),
    ("FLD-3100,FLD-3400RS", COUNTS, (0.1, 20, 1), (_, _, _, 550, 2, 1, 2, 1), (4, 1.5, 4, 1.5)),
    ("Corona CAD,Corona ultra RS,Corona Veo", PA, (20, 20, 1), (1e-12, 1e-10, 1e-7, _, 5, 1, 6, 1.5), (8, 1.5, 8, 1.5)),
    ("ECD-3000RS", PA, (0.5, 20, 1), (2e-12, 5e-11, 5e-8, _, 3, 1, 5, 2), (5, 1.5, 8, 3)),
    ("Coulochem", PA, (0.5, 20, 1), (0.75e-12, 1e-10, 5e-8, _, 3, 1, 5, 2), (5, 1.5, 8, 3)),
]
ICS = [
    ("ICS-900", US, (10, 25, 1), (1e-8, 100e-9, _, _, 3, 1.5, 3, _), {}),
    ("ICS-1100,ICS-1500,ICS-1600,ICS-2000,ICS-2100", US, (10, 25, 1), (2e-9, 20e-9, _, _, 3, 1.5, 3, _), {}),
    ("CD ICS-4000,CD ICS-5000", US, (10, 25, 0.01), (2e-9, 20e-9, _, _, 3, 1.5, 3, _), {"condition_set": 3}),
    ("ICS-2500", US, (10, 25, 1), (4e-9, 5e-8, _, _, 3, 1.5, 3, _), {"limit_noise": 4e-9, "limit_drift": 5e-8}),
    ("ED", ("nC", 1e-9, 1e-9), (10, 25, 0.25), (100e-12, 3000e-12, _, _, 3, 1.5, 3, _), {}),
    ("QD", ("µA", 1e-6, 1e-6), (10, 25, 1), (300e-9, 1000e-9, _, _, 3, 1.5, 3, _), {}),
    ("VWD", AU, (10, 25, 1), (40e-6, 200e-6, _, _, 3, 1.5, 5, _), {}),
    ("PDA", AU, (10, 25, 1), (1e-4, 1e-3, _, _, 3, 1.5, 5, _), {}),
]
SHIMADZU = [
    (
        "LC-2030 Plus,LC-2030C Plus,LC-2040C Plus,LC-2040C MT Plus",
        MV,
        (1, 5, 1),
        (2e-5, 6e-4, 3e-10, _, 1, 0.5, 2, _),
        {},
    ),
    ("LC-2030C 3D Plus,LC-2040C 3D Plus,LC-2040C 3D MT Plus", AU, (1, 5, 1), (5e-5, 2e-3, 3e-10, _, 1, 0.5, 2, _), {}),
    ("SPD-M20A", AU, (1, 5, 1), (2.5e-5, 2e-3, 3e-10, _, 1, 0.5, 2, _), {}),
    ("SPD-M30A", MV, (1, 5, 1), (1e-5, 5e-4, 3e-10, _, 1, 0.5, 2, _), {}),
    ("RID-20A", RID, (100, 20, 1), (5e-9, 5e-7, 2e-7, _, 2, 0.5, 4, _), {}),
    ("RID-20A", RIU, (200, 20, 1), (5e-9, 5e-7, 2e-7, _, 2, 0.5, 4, _), {"condition_set": 2}),
    ("RID-20A", RID, (100, 20, 1), (5e-9, 5e-7, 2e-7, _, 2, 0.5, 4, _), {"condition_set": 3}),
    ("RF-20A", MV, (1, 5, 1), (_, _, _, 600, 2, 0.5, 4, _), {}),
    ("RF-20AXS", MV, (1, 5, 1), (_, _, _, 1000, 2, 0.5, 4, _), {}),
    ("ELSD-LT II", MV, (200, 20, 1), (2e-3, 4e-3, 1e-7, _, 4, 0.5, _, _), {}),
    ("ELSD-LT II", MV, (100, 20, 1), (2e-3, 4e-3, 1e-7, _, 4, 0.5, _, _), {"condition_set": 2}),
    ("LCMS-2020", COUNTS, (0.01, 5, 0.5), (_, _, _, 250, 10, 1, _, _), {}),
]
MILICHROM = [("Спектрофотометрический", AU, (12, 5, 0.1), (1e-4, 5e-5, _, _, 1, 1, 3, _), {})]
GROUPS = [
    *(("dionex-ultimate-3000", *row[:4], {}) for row in ULTIMATE),
    *(("dionex-ultimate-3000", *row[:3], (*row[3][:4], *row[4]), {"dosing": "manual"}) for row in ULTIMATE),
    *(("dionex-ics", *row) for row in ICS),
    *(("shimadzu-i-series", *row) for row in SHIMADZU),
    *(("milichrom-a02", *row) for row in MILICHROM),
]


def test_no_detector_is_left_out():
    listed = {(group[0], name) for group in GROUPS for name in group[1].split(",")}
    assert listed == {(name, one.name) for name in METHODS for one in find_procedure(name).detectors}


def test_each_procedure_file_has_the_sources_limits():
    for procedure, names, _unit, _solution, row, settings in GROUPS:
        typed = {key.removeprefix("limit_"): limit for key, limit in settings.items()}
        for one in map(find_procedure(procedure).detector, names.split(",")):
            limits = {**one.limits, **(one.manual_limits if "dosing" in settings else {}), **typed}
            assert tuple(map(limits.get, KEYS)) == row, one.name


def label(group):
    return group[1].split(",")[0] + "".join(map(str, group[5].values()))


def rig_of(procedure, names, unit, solution, row, settings):
    """With the row's limits by key."""
    concentration, volume, flow = solution
    rig = Rig(procedure, names.split(",")[0], unit[0], unit[1:], 1e-9 * concentration * volume, flow, settings)
    return rig, {key: limit for key, limit in zip(KEYS, row, strict=True) if limit}


def check_near_limits(rig, limits, outside):
    """The figures `outside` are 1 % beyond their limits, and the others 1 % within them."""
    shares = {key: 1.01 if key in outside else 0.99 for key in limits}
    figures = {key: limits[key] / x if key == "signal_to_noise" else limits[key] * x for key, x in shares.items()}
    smoothed = {"export_smoothed": "да"} if rig.detector == "LCMS-2020" and outside else {}
    results = rig.verify(figures, **smoothed)
    assert results.having("missing") == set(), results.faults
    assert results.having("fail") == set(outside)
    assert results.verdict == ("fail" if outside else "pass")
    assert {key: one.limit for key, one in results.checks.items() if key in KEYS and one.status != "info"} == limits
    assert {key: results.value(key) for key in limits} == pytest.approx(figures, rel=2e-3, abs=0)


@pytest.mark.parametrize("group", GROUPS, ids=label)
def test_every_figure_passes_just_inside_its_limit_and_fails_just_outside(group):
    """Of the detectors that share a row of the source, the last is tried outside."""
    (rig, limits), names = rig_of(*group), group[1].split(",")
    for rig.detector in names[:-1] or names:
        check_near_limits(rig, limits, outside=())
    rig.detector = names[-1]
    check_near_limits(rig, limits, outside=limits)


ALONE = {
    "VWD-3100": KEYS,
    "FLD-3100": ["signal_to_noise"],
    "ICS-900": KEYS,
    "SPD-M20A": KEYS,
    "LCMS-2020": ["signal_to_noise"],
    "Спектрофотометрический": KEYS,
}
"""Every check of every procedure. A procedure's detectors share the cells that judge it."""


@pytest.mark.parametrize("detector", ALONE)
def test_each_check_alone_fails_the_instrument(detector):
    rig, limits = rig_of(*next(group for group in GROUPS if label(group) == detector))
    for key in limits:
        if key in ALONE[detector]:
            check_near_limits(rig, limits, outside=[key])
