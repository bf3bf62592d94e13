"""Tells whether a node still runs, by its port. A process id would not do: an orphan can linger as a zombie."""

import socket
import time
from urllib.parse import urlsplit


def is_listening(url: str) -> bool:
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", urlsplit(url).port)) == 0


def assert_closes(url: str) -> None:
    """The deadline only turns a hang into a failure."""
    deadline = time.monotonic() + 60
    while is_listening(url):
        assert time.monotonic() < deadline, f"a node still listens at {url}"
        time.sleep(0.01)
