import gc
import os
import shutil
import tempfile

import pytest
from hypothesis import HealthCheck, settings

os.environ["XLCHROM_LANG"] = "en"
os.environ["OPENBLAS_NUM_THREADS"] = "1"  # the workers fill the cores already
os.environ["XLCHROM_DEBUG"] = "1"
os.environ["XLCHROM_CONFIG"] = os.path.join(os.devnull, "none")  # noqa: PTH118 - for fixtures of a wider scope

SHARING = (
    "test_documents",
    "test_keeping",
    "test_arshin",
    "test_year",
    "test_record",
    "test_spreadsheets",
    "test_detectors",
    "test_own_forms",
    "test_numbers",
)
"""Modules with a slow fixture of their own, which one worker then makes."""

gc.set_threshold(500_000, 3, 20)  # a workbook is many small objects, and few of them are garbage

settings.register_profile(
    "seeded", derandomize=True, deadline=None, max_examples=60, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def configs(tmp_path_factory):
    return tmp_path_factory.mktemp("configs")


@pytest.fixture(autouse=True)
def own_config(configs, monkeypatch):
    """No test sees the user's lab profile, or another test's."""
    monkeypatch.setenv("XLCHROM_CONFIG", tempfile.mkdtemp(prefix="config", dir=configs))


@pytest.hookimpl(tryfirst=True)  # xdist reads the groups in the same hook
def pytest_collection_modifyitems(items):
    """Tests of numbers get no pictures."""
    items.sort(key=lambda item: "tests/pyfuncs/" in item.nodeid)  # quick ones last, so that the workers end together
    for item in items:
        if any(part in item.nodeid for part in ("tests/workbooks/", "/papers/", "/buttons/", "/jobs/")):
            item.fixturenames.append("no_pictures")
        if item.path.stem in SHARING:
            item.add_marker(pytest.mark.xdist_group(item.path.stem))
    gc.freeze()  # what the imports and the collection made is never garbage


@pytest.fixture
def job(tmp_path):
    from tests.support.jobs import GasJob

    return GasJob(tmp_path)


@pytest.fixture(scope="session")
def passing_book(tmp_path_factory):
    from tests.support.jobs import GasJob

    job = GasJob(tmp_path_factory.mktemp("passing"))
    assert job.verify().code == 0
    return job.book


@pytest.fixture
def verified(job, passing_book):
    """The job has its workbook already."""
    shutil.copy(passing_book, job.book)


@pytest.fixture
def no_pictures(monkeypatch):
    """For tests that recalculate many times and look at numbers alone."""
    from pyfuncs.plots.canvas import Canvas

    dot = Canvas(1, 1).png()
    for name in ("draw_layer", "draw_overlay", "draw_points"):
        monkeypatch.setattr(f"pyfuncs.functions.document.{name}", lambda *arguments: dot)
