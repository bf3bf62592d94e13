"""Points the package in the checkout at the binary under test."""

from pathlib import Path

import pytest

import devnode


@pytest.fixture(autouse=True)
def _use_the_checkout(binary: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.setenv("DEVNODE", str(binary.absolute()))
    monkeypatch.setenv("PYTHONPATH", str(Path(devnode.__file__).parents[1]))
