from concurrent.futures import ThreadPoolExecutor

import pytest


@pytest.fixture(autouse=True)
def batch_in_this_process(monkeypatch):
    """A new process takes seconds to start. tests/xladdin/jobs tests the real ones."""
    monkeypatch.setattr("xladdin.jobs.batch.ProcessPoolExecutor", lambda *_how: ThreadPoolExecutor(1))
