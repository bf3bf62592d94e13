"""Reads what a node prints."""

import re
import threading
from collections import deque
from typing import IO

# Each dialect imitates the line of the node that it stands in for.
_LISTENING = re.compile(r"(?:Listening on|JSON-RPC server at) (?:http://)?(?P<host>\S+?):(?P<port>\d+)(?:[/\s]|$)")
# Windows cannot connect to the address that stands for all interfaces.
_LOOPBACK = {"0.0.0.0": "127.0.0.1", "[::]": "[::1]"}
_KEPT_LINES = 1000


class Output:
    """Drains a node's pipe on a thread, so that the node never waits for a reader, and keeps the last lines."""

    def __init__(self, pipe: IO[bytes]) -> None:
        self._lines: deque[str] = deque(maxlen=_KEPT_LINES)
        self._address: str | None = None
        self._is_settled = threading.Event()
        self._reader = threading.Thread(target=self._read, args=[pipe], name="devnode output", daemon=True)
        self._reader.start()

    def wait_for_address(self, seconds: float) -> str | None:
        """Returns the `HOST:PORT` that the node listens on, or None if it ends first. Raises `TimeoutError`."""
        if not self._is_settled.wait(seconds):
            raise TimeoutError
        return self._address

    def wait_for_end(self) -> None:
        self._reader.join()

    @property
    def has_ended(self) -> bool:
        return not self._reader.is_alive()

    @property
    def text(self) -> str:
        return "".join(self._lines.copy())

    def _read(self, pipe: IO[bytes]) -> None:
        with pipe:
            for raw in pipe:
                line = raw.decode(errors="replace")
                self._lines.append(line)
                if self._address is None and (found := _LISTENING.search(line)):
                    self._address = f"{_LOOPBACK.get(found['host'], found['host'])}:{found['port']}"
                    self._is_settled.set()
        self._is_settled.set()
