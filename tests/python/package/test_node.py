"""Starting a node, and talking to it and to its branches."""

import json
import socket
from pathlib import Path

import pytest
from websockets.sync.client import connect

from devnode import DevnodeError, Node, find_binary

FIRST_ACCOUNT = "0xf39Fd6e51aad88F6F4ce6aB8827279cffFb92266"


@pytest.mark.parametrize("dialect", ["devnode", "ganache", "hardhat", "anvil"])
@pytest.mark.parametrize("quiet", ["true", "false"])
def test_the_address_is_read_from_each_banner(dialect: str, quiet: str, monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.setenv("CLICOLOR_FORCE", "1")
    with Node("--compat", dialect, f"--quiet={quiet}", "--chain-id", "99") as node:
        assert node.w3.eth.chain_id == 99


def test_the_default_account_is_the_first_if_there_is_one() -> None:
    with Node() as funded, Node("--accounts", "0") as empty:
        assert funded.w3.eth.default_account == FIRST_ACCOUNT
        assert not empty.w3.eth.default_account


def test_a_branch_is_a_copy_from_when_it_was_made() -> None:
    with Node() as node:
        node.rpc("anvil_mine", 2)
        with node.branch() as first, node.branch() as second:
            node.rpc("anvil_mine", 10)
            first.rpc("evm_mine")
            assert [chain.w3.eth.block_number for chain in (node, first, second)] == [12, 3, 2]
        assert node.rpc("devnode_branches") == []


def test_the_websocket_url_leads_to_the_same_branch() -> None:
    with Node() as node, node.branch() as branch, connect(branch.ws_url, proxy=None) as client:
        branch.rpc("evm_mine")
        client.send(json.dumps({"jsonrpc": "2.0", "id": 1, "method": "eth_blockNumber"}))
        assert json.loads(client.recv())["result"] == "0x1"


def test_a_refused_request_raises_with_the_reason() -> None:
    with Node("--no-cheats") as node, pytest.raises(DevnodeError, match="no branches under --no-cheats"):
        node.branch()


def test_a_proxy_in_the_environment_is_not_used(port: int, monkeypatch: pytest.MonkeyPatch) -> None:
    for name in ("no_proxy", "NO_PROXY"):
        monkeypatch.delenv(name, raising=False)
    monkeypatch.setenv("http_proxy", f"http://127.0.0.1:{port}")
    with Node() as node:
        assert node.w3.eth.block_number == 0


def test_a_config_file_counts_but_for_the_port_and_detaching(tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.chdir(tmp_path)
    with socket.create_server(("127.0.0.1", 0)) as taken:
        Path("devnode.toml").write_text(f"chainId = 7\ndetach = true\nport = {taken.getsockname()[1]}\n")
        with Node() as node:
            assert node.w3.eth.chain_id == 7


def test_a_wrong_argument_raises_with_the_programs_error() -> None:
    with pytest.raises(DevnodeError, match=r"(?s)did not start:\n.*atlantis"):
        Node("--hardfork", "atlantis")


def test_a_start_that_never_ends_is_given_up() -> None:
    with socket.create_server(("127.0.0.1", 0)) as silent:
        upstream = f"http://127.0.0.1:{silent.getsockname()[1]}"
        with pytest.raises(DevnodeError, match=r"did not start in 0\.1 s"):
            Node("--fork.url", upstream, "--fork.disableCache", timeout=0.1)


def test_a_missing_program_is_named(tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.setenv("DEVNODE", str(tmp_path / "absent"))
    with pytest.raises(DevnodeError, match="absent, which is not a file"):
        find_binary()
    monkeypatch.delenv("DEVNODE")
    with pytest.raises(DevnodeError, match="is not installed with this package"):
        find_binary()


def test_a_file_that_is_no_program_is_named(monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.setenv("DEVNODE", __file__)
    with pytest.raises(DevnodeError, match=r"cannot run .*test_node\.py"):
        Node()
