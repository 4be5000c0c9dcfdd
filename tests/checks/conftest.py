import runpy
from pathlib import Path

import pytest


@pytest.fixture
def maker():
    """The maker of random rules that the machines' tests use."""
    return runpy.run_path(str(Path(__file__).parents[1] / "machines" / "conftest.py"))["Maker"](7)
