"""The UniChrom manual's printed tables, from chromatograms through the workbook's own formulas."""

import json

import pytest

from tests.support.jobs import named, sets, write_baseline, write_run, xlchrom
from tests.support.needs import shared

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
def test_example(name, limit_key, tmp_path):
    example, book = printed_examples()[name], tmp_path / "book.xlsx"
    unit, limit = example["noise_unit"], example.get(limit_key)
    settings = {"selection": "best" if "dropped_layers" in example["series"] else "marked"}
    for series, first in (("series", 4), ("repeat", 16)):
        runs = example[series]["runs"]
        time_s, height, area = next(iter(runs.values()))
        for layer in range(first, first + 12):
            # A run that the figure leaves unticked is there, far off, and marked нет.
            write_run(tmp_path / series / f"{layer}.csv", *runs.get(str(layer), (time_s, height / 2, area / 2)), unit)
            settings[f"run_{layer}"] = "да" if str(layer) in runs else "нет"
    options = ["--series", tmp_path / "series", "--repeat", tmp_path / "repeat", "--peak", f"x@{time_s}"]
    if limit:
        options += ["--noise", write_baseline(tmp_path / "noise.csv", limit["noise"], 10, unit)]
        settings |= {"noise_window": 10, "split": limit["split"], "flow": limit["flow_cm3_min"]}
        settings |= {"concentration": limit["concentration_mg_cm3"], "volume": limit["volume_cm3"]}
    procedure = "stb-1287-readiness" if name.endswith("admin") else "stb-1287"
    done = xlchrom(
        "verify", procedure, "--detector", example["detector"], *options, *sets(**settings), "-o", book, "--json"
    )

    for series, prefix in (("series", ""), ("repeat", "repeat_")):
        printed = example[series]
        for quantity, mean, rsd in zip(
            QUANTITIES, printed["printed_mean"], printed["printed_rsd_percent"], strict=True
        ):
            last_digit = 1 if isinstance(mean, int) else 0.1
            assert named(book, f"{series}_mean_{quantity}") == pytest.approx(mean, abs=last_digit)
            assert done.values[f"{prefix}rsd_{quantity}"] == pytest.approx(rsd, abs=0.06)
        if "dropped_layers" in printed:
            notes = dict(zip(named(book, f"{series}_layers"), named(book, f"{series}_notes"), strict=True))
            assert {layer: note for layer, note in notes.items() if note} == dict.fromkeys(
                printed["dropped_layers"], "не из 10 лучших"
            )
    for quantity, change in zip(QUANTITIES, example.get("printed_change_percent", ()), strict=False):
        assert named(book, f"change_{quantity}") == pytest.approx(change, abs=0.06)
        assert done.values[f"change_{quantity}"] == pytest.approx(abs(change), abs=0.06)
    if limit:
        assert done.values["detection_limit"] == pytest.approx(
            limit["printed"][APPLIES[example["detector"]]], rel=0.01, abs=0
        )
