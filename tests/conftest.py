import gc
import os

import pytest
from hypothesis import HealthCheck, settings

os.environ["XLCHROM_LANG"] = "en"
os.environ["XLCHROM_DEBUG"] = "1"
os.environ["XLCHROM_CONFIG"] = os.path.join(os.devnull, "none")  # noqa: PTH118 - for fixtures of a wider scope

gc.set_threshold(50_000)  # a workbook is many small objects, and few of them are garbage

settings.register_profile(
    "seeded", derandomize=True, deadline=None, max_examples=60, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def own_config(tmp_path_factory, monkeypatch):
    """No test sees the user's lab profile, or another test's."""
    monkeypatch.setenv("XLCHROM_CONFIG", str(tmp_path_factory.mktemp("config")))


def pytest_collection_modifyitems(config, items):
    """Tests of numbers get no pictures. Long tests, and two cases in three of a sweep, wait for XLCHROM_LONG=1."""
    for item in items:
        if any(part in item.nodeid for part in ("tests/workbooks/", "/papers/", "/buttons/", "/jobs/")):
            item.fixturenames.append("no_pictures")
    if "XLCHROM_LONG" in os.environ:
        return
    sweeps = {}
    for item in items:
        if item.get_closest_marker("sweep"):
            sweeps.setdefault(item.nodeid.partition("[")[0], []).append(item)
    later = [item for item in items if item.get_closest_marker("long")]
    later += [item for cases in sweeps.values() for place, item in enumerate(cases) if place % 3]
    config.hook.pytest_deselected(items=later)
    items[:] = [item for item in items if item not in later]


@pytest.fixture
def job(tmp_path):
    from tests.support.jobs import GasJob

    return GasJob(tmp_path)


@pytest.fixture
def no_pictures(monkeypatch):
    """For tests that recalculate many times and look at numbers alone."""
    from pyfuncs.plots.canvas import Canvas

    dot = Canvas(1, 1).png()
    monkeypatch.setattr("pyfuncs.functions.document.draw_layer", lambda *arguments: dot)
    monkeypatch.setattr("pyfuncs.functions.document.draw_overlay", lambda *arguments: dot)
