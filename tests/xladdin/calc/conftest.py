import os

import pytest

from tests.support.calc import Installation
from tests.support.display import virtual_display
from tests.support.user import User
from tests.support.verifier import Verifier


@pytest.fixture(scope="session")
def installation(tmp_path_factory):
    installation = Installation(tmp_path_factory.mktemp("office"))
    code, installation.said = installation.xlchrom("install", "calc")
    assert code == 0, installation.said
    return installation


@pytest.fixture(scope="module")
def verifier(installation, tmp_path_factory):
    folder = tmp_path_factory.mktemp("clicks")
    variables = {"XLCHROM_CONFIG": str(folder / "config"), "TMPDIR": str(folder)}
    installation.interface = "ru" if "XLCHROM_SCREENSHOTS" in os.environ else "en-US"
    with virtual_display() as display, installation.running("ru-RU", display, **variables) as calc:
        verifier = Verifier(User(display), calc)
        verifier.folder = folder
        yield verifier
