"""The binary under test, and a port for it."""

import os
import socket
from pathlib import Path

import pytest


@pytest.fixture(scope="session")
def binary() -> Path:
    path = Path(os.environ.get("DEVNODE") or Path(__file__).parents[2] / "target/release/devnode")
    assert path.exists(), f"{path} is not built: run cargo build --release"
    return path


@pytest.fixture(scope="module")
def port() -> int:
    with socket.create_server(("127.0.0.1", 0)) as server:
        return server.getsockname()[1]
