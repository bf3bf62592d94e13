"""A child process that does not outlive this one."""

import signal
import subprocess
import sys
from collections.abc import Mapping, Sequence
from pathlib import Path

_WATCHDOG = Path(__file__).with_name("_watchdog.py")
# A node that is asked to stop first saves its database and its dump.
_STOP_SECONDS = 60

# The children get process groups of their own. Ctrl-C in a debugger then leaves the node running, and a signal that
# kills this process's whole group leaves the watchdog to do its work.
if sys.platform == "win32":
    _CREATION_FLAGS = subprocess.CREATE_NEW_PROCESS_GROUP
    _STOP_SIGNAL = signal.CTRL_BREAK_EVENT
else:
    _CREATION_FLAGS = 0
    _STOP_SIGNAL = signal.SIGTERM


class WatchedProcess:
    """Runs a command beside a watchdog, with both of its output streams in the pipe `output`."""

    def __init__(self, command: Sequence[str], environment: Mapping[str, str]) -> None:
        self._child = subprocess.Popen(
            command,
            env=environment,
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            start_new_session=True,
            creationflags=_CREATION_FLAGS,
        )
        assert self._child.stdout is not None
        self.output = self._child.stdout
        self.pid = self._child.pid
        try:
            self._watchdog = subprocess.Popen(
                [sys.executable, "-I", "-S", _WATCHDOG, str(self.pid)],
                stdin=subprocess.PIPE,
                stdout=subprocess.DEVNULL,
                stderr=subprocess.DEVNULL,
                start_new_session=True,
                creationflags=_CREATION_FLAGS,
            )
        except BaseException:
            with self._child:
                self._child.kill()
            raise

    def stop(self) -> int:
        """Ends the process if it still runs, and returns its exit status."""
        try:
            self._child.send_signal(_STOP_SIGNAL)
            self._child.wait(_STOP_SECONDS)
        except subprocess.TimeoutExpired:
            pass
        except OSError:
            # Windows cannot deliver the signal where there is no console. The kill that follows is then no failure.
            return 0
        finally:
            self._child.kill()
            self._child.wait()
            # The system may now give the child's id to another process, which the watchdog must not end.
            if self._watchdog.returncode is None:
                self._watchdog.communicate(b".")
        return self._child.returncode
