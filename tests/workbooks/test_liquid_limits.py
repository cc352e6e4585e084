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


@pytest.mark.parametrize(
    ("procedure", "names", "unit", "solution", "row", "settings"),
    GROUPS,
    ids=[f"{group[1].split(',')[0]}{''.join(map(str, group[5].values()))}" for group in GROUPS],
)
def test_just_inside_passes_and_each_check_fails_alone_just_outside(procedure, names, unit, solution, row, settings):
    """Detectors that share a row of the source take turns."""
    limits = {key: limit for key, limit in zip(KEYS, row, strict=True) if limit}
    names = names.split(",")
    rig = Rig(procedure, names[0], unit[0], unit[1:], 1e-9 * solution[0] * solution[1], solution[2], settings)

    def scaled(key, share):
        return limits[key] / share if key == "signal_to_noise" else limits[key] * share

    inside = {key: scaled(key, 0.99) for key in limits}
    for rig.detector in names:
        results = rig.verify(inside)
        stated = {key: check.limit for key, check in results.checks.items() if key in KEYS and check.status != "info"}
        assert (results.verdict, stated) == ("pass", limits), results.faults
        assert {key: results.value(key) for key in limits} == pytest.approx(inside, rel=2e-3, abs=0)
    smoothed = {"export_smoothed": "да"} if "LCMS-2020" in names else {}
    for place, key in enumerate(limits):
        rig.detector = names[place % len(names)]
        results = rig.verify(inside | {key: scaled(key, 1.01)}, **smoothed)
        assert (results.verdict, results.having("fail"), results.having("missing")) == ("fail", {key}, set())
