import pytest

from tests.support.qualification import Sequence


@pytest.fixture
def sequence(tmp_path, no_pictures):
    return Sequence(tmp_path)
