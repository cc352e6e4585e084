import os

import pytest
from hypothesis import HealthCheck, settings

os.environ["XLCHROM_LANG"] = "en"
os.environ["XLCHROM_DEBUG"] = "1"
os.environ["XLCHROM_CONFIG"] = os.path.join(os.devnull, "none")  # noqa: PTH118 - for fixtures of a wider scope

settings.register_profile(
    "seeded", derandomize=True, deadline=None, max_examples=60, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def own_config(tmp_path_factory, monkeypatch):
    """No test sees the user's lab profile, or another test's."""
    monkeypatch.setenv("XLCHROM_CONFIG", str(tmp_path_factory.mktemp("config")))


@pytest.fixture
def job(tmp_path):
    from tests.support.jobs import GasJob

    return GasJob(tmp_path)


@pytest.fixture
def no_pictures(monkeypatch):
    """For tests that recalculate many times and look at numbers alone."""
    monkeypatch.setattr("pyfuncs.functions.document.draw_layer", lambda *arguments: b"")
    monkeypatch.setattr("pyfuncs.functions.document.draw_overlay", lambda *arguments: b"")
