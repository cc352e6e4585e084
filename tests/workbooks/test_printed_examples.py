"""The UniChrom manual's printed tables, from chromatograms through the workbook's own formulas."""

import json

import pytest

from pyfuncs.peaks.naming import PeakName
from pyfuncs.roles import Role
from tests.support.jobs import baseline_trace, run_trace
from tests.support.judged import filled
from tests.support.needs import shared
from tests.support.signals import layer_of
from workbooks.procedures import find_procedure
from xladdin.file.templates import blank_book

pytestmark = pytest.mark.usefixtures("no_pictures")

QUANTITIES = ("time", "height", "area")
APPLIES = {"ПИД": "g/s", "ЭЗД": "g/s", "ДТП": "g/cm3", "ПФД": "gP/s", "ТИД": "gP/s"}
EXAMPLES = [
    "fid-propane-all-12", "fid-propane-best-10", "fid-propane-admin", "fpd-metaphos",
    "ecd-lindane", "tcd-heptane", "fid-heptane", "npd-metaphos",
]  # fmt: skip


def printed_examples():
    return {one["id"]: one for one in json.loads(shared("examples/printed-tables.json").read_bytes())["examples"]}


def test_no_example_is_left_out():
    assert list(printed_examples()) == EXAMPLES


@pytest.mark.parametrize(("name", "limit_key"), [*((n, "limit") for n in EXAMPLES), ("fpd-metaphos", "limit_filtered")])
def test_example(name, limit_key):
    example = printed_examples()[name]
    unit, limit = example["noise_unit"], example.get(limit_key)
    settings = {"selection": "best" if "dropped_layers" in example["series"] else "marked"}
    roles = {Role.SERIES: [], Role.REPEAT: []}
    for role, first in ((Role.SERIES, 4), (Role.REPEAT, 16)):
        runs = example[role.key]["runs"]
        time_s, height, area = next(iter(runs.values()))
        for layer in range(first, first + 12):
            # A run that the figure leaves unticked is there, far off, and marked нет.
            figures = runs.get(str(layer), (time_s, height / 2, area / 2))
            roles[role].append(layer_of(run_trace(f"{layer}.csv", *figures, unit)))
            settings[f"run_{layer}"] = "да" if str(layer) in runs else "нет"
    if limit:
        roles[Role.NOISE] = [layer_of(baseline_trace(limit["noise"], 10, unit))]
        settings |= {"noise_window": 10, "split": limit["split"], "flow": limit["flow_cm3_min"]}
        settings |= {"concentration": limit["concentration_mg_cm3"], "volume": limit["volume_cm3"]}
    procedure = "stb-1287-readiness" if name.endswith("admin") else "stb-1287"
    settings["detector"] = example["detector"]
    results = filled(blank_book(find_procedure(procedure)), roles, [PeakName("x", time_s)], settings)

    for series, prefix in (("series", ""), ("repeat", "repeat_")):
        printed = example[series]
        for quantity, mean, rsd in zip(
            QUANTITIES, printed["printed_mean"], printed["printed_rsd_percent"], strict=True
        ):
            last_digit = 1 if isinstance(mean, int) else 0.1
            assert results.named(f"{series}_mean_{quantity}") == pytest.approx(mean, abs=last_digit)
            assert results.value(f"{prefix}rsd_{quantity}") == pytest.approx(rsd, abs=0.06)
        if "dropped_layers" in printed:
            notes = dict(zip(results.named(f"{series}_layers"), results.named(f"{series}_notes"), strict=True))
            assert {layer: note for layer, note in notes.items() if note} == dict.fromkeys(
                printed["dropped_layers"], "не из 10 лучших"
            )
    for quantity, change in zip(QUANTITIES, example.get("printed_change_percent", ()), strict=False):
        assert results.named(f"change_{quantity}") == pytest.approx(change, abs=0.06)
        assert results.value(f"change_{quantity}") == pytest.approx(abs(change), abs=0.06)
    if limit:
        assert results.value("detection_limit") == pytest.approx(
            limit["printed"][APPLIES[example["detector"]]], rel=0.01, abs=0
        )
