"""A node ends with its owner, however that ends."""

import os
import signal
import subprocess
import sys
from pathlib import Path

import pytest
from ports import assert_closes, is_listening

from devnode import DevnodeError, Node

OWNER = "import devnode; node = devnode.Node(); print(node.url, flush=True); input()"
# On Windows each signal but the console's two kills.
KILL = getattr(signal, "SIGKILL", signal.SIGTERM)


def test_stop_lets_the_node_save_and_may_be_repeated(tmp_path: Path) -> None:
    dump = tmp_path / "Zoë's chain.json"
    with Node("--state", dump) as node:
        node.rpc("anvil_mine", 3)
    assert not is_listening(node.url)
    node.stop()
    with Node("--state", dump) as again:
        assert again.w3.eth.block_number == 3


def test_stop_reports_a_node_that_died() -> None:
    node = Node()
    os.kill(node.pid, KILL)
    assert_closes(node.url)
    with pytest.raises(DevnodeError, match="ended with status"):
        node.stop()
    with pytest.raises(DevnodeError, match="devnode has ended"):
        node.branch()


@pytest.mark.parametrize("is_killed", [False, True], ids=["exits without stop", "is killed"])
def test_the_node_ends_when_its_owner(is_killed: bool) -> None:
    command = [sys.executable, "-c", OWNER]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as owner:
        assert owner.stdout is not None
        url = owner.stdout.readline().strip()
        assert is_listening(url)
        if is_killed:
            owner.kill()
        else:
            owner.communicate("\n")
    assert_closes(url)
