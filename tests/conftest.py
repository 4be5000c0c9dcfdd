import signal

import pytest


@pytest.fixture(autouse=True)
def private_cache(tmp_path, monkeypatch):
    monkeypatch.setenv("FOMACG_CACHE", str(tmp_path / "cache"))


def pytest_configure():
    # A background job inherits SIGINT as ignored, and so would the commands that tests interrupt.
    signal.signal(signal.SIGINT, signal.default_int_handler)
