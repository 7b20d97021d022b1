import subprocess
import sysconfig
from pathlib import Path

import numpy as np
import pytest


@pytest.fixture(autouse=True)
def in_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def golden():
    return [[[1, 1], [0, 1]], [[1, 0], [1, 1]]]


@pytest.fixture
def hard():
    """Far too large for an exact proof, so its search goes on until something stops it."""
    return np.random.default_rng(1).integers(-9, 10, size=(2, 60, 60))


@pytest.fixture
def programs():
    return Path(sysconfig.get_path("scripts"))


@pytest.fixture
def run(programs):
    """Runs a program that the package installed."""
    return lambda name, *words: subprocess.run([programs / name, *words], capture_output=True, text=True, check=False)
