"""Starts and stops the `devnode` program."""

from __future__ import annotations

import os
import uuid

from devnode._binary import find_binary
from devnode._chain import Branch, Chain
from devnode._errors import DevnodeError
from devnode._output import Output
from devnode._process import WatchedProcess

# These win over a devnode.toml that is meant for a node started by hand, and the caller's flags win over them.
_FLAGS = ["--port", "0", "--quiet", "--no-detach"]
# The host is a variable, because a second --host would add to the first and not replace it.
_VARIABLES = {"DEVNODE_SERVER_HOST": "127.0.0.1", "NO_COLOR": "1"}


class Node(Chain):
    """A running `devnode` on a free loopback port, and its main chain.

    `args` are the program's arguments, and `timeout` is the seconds that it may take to start. It runs until `stop`,
    the end of a `with` block, or the end of this process.
    """

    def __init__(self, *args: str | os.PathLike[str], timeout: float = 120) -> None:
        # Imported late for the same reason as web3.py is.
        from requests import Session

        binary = find_binary()
        command = [str(binary), *_FLAGS, *(os.fspath(arg) for arg in args)]
        try:
            self._process = WatchedProcess(command, os.environ | _VARIABLES)
        except OSError as error:
            raise DevnodeError(f"cannot run {binary}: {error}") from error
        self.pid = self._process.pid
        self._output = Output(self._process.output)
        self._is_stopped = False

        session = Session()
        # A proxy that the environment names cannot reach this machine's loopback.
        session.trust_env = False
        super().__init__(self._wait_for_address(timeout), session)

    @property
    def output(self) -> str:
        """The last 1,000 lines that the node has printed."""
        return self._output.text

    def branch(self) -> Branch:
        """Returns a private copy of the main chain as it is now."""
        if self._output.has_ended:
            raise DevnodeError(f"devnode has ended:\n{self.output}")
        return Branch(self, uuid.uuid4().hex)

    def stop(self) -> None:
        """Ends the node, and raises `DevnodeError` if it had died or could not save. A second call does nothing."""
        if self._is_stopped:
            return
        self._is_stopped = True
        self._session.close()
        if status := self._end():
            raise DevnodeError(f"devnode ended with status {status}:\n{self.output}")

    def __enter__(self) -> Node:
        return self

    def __exit__(self, *exception: object) -> None:
        self.stop()

    def _wait_for_address(self, timeout: float) -> str:
        try:
            address = self._output.wait_for_address(timeout)
        except TimeoutError:
            self._end()
            raise DevnodeError(f"devnode did not start in {timeout} s:\n{self.output}") from None
        except BaseException:
            self._end()
            raise
        if address is None:
            self._end()
            raise DevnodeError(f"devnode did not start:\n{self.output}")
        return address

    def _end(self) -> int:
        status = self._process.stop()
        self._output.wait_for_end()
        return status
