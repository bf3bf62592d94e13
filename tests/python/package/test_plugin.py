"""The fixtures, as a user's pytest run sees them. tests/packages tries them from the installed wheel too."""

import pytest

# An inner run forgets the modules that it imports, and some of web3.py's extension modules load only once.
import web3  # noqa: F401
from ports import assert_closes, is_listening

PLUGIN = ("-p", "devnode.pytest_plugin")


def test_tests_share_the_main_chains_past_and_nothing_else(pytester: pytest.Pytester) -> None:
    pytester.makepyfile("""
        import pathlib, pytest

        @pytest.fixture(scope="session", autouse=True)
        def past(devnode):
            pathlib.Path("url").write_text(devnode.url)
            devnode.rpc("anvil_mine", 5)

        @pytest.mark.parametrize("turn", range(3))
        def test_private(w3, devnode, devnode_chain, turn):
            assert w3.eth.block_number == 5
            devnode_chain.rpc("evm_mine")
            assert (w3.eth.block_number, devnode.w3.eth.block_number) == (6, 5)
            assert devnode.rpc("devnode_branches") == [devnode_chain.name]
    """)
    pytester.runpytest(*PLUGIN).assert_outcomes(passed=3)
    assert not is_listening((pytester.path / "url").read_text())


def test_each_line_of_devnode_args_is_one_argument(pytester: pytest.Pytester) -> None:
    # A folder and a file on Windows, and one file elsewhere. Either way the backslash must reach the program.
    pytester.makeini("[pytest]\ndevnode_args =\n  --chain-id=7\n  --logging.file\n  my logs\\node.log\n")
    pytester.mkdir("my logs")
    pytester.makepyfile("def test_chain_id(w3): assert w3.eth.chain_id == 7")
    pytester.runpytest(*PLUGIN).assert_outcomes(passed=1)
    assert (pytester.path / "my logs\\node.log").is_file()


def test_a_module_can_have_a_node_of_its_own(pytester: pytest.Pytester) -> None:
    own = """
        import pytest
        from devnode import Node

        @pytest.fixture(scope="module")
        def devnode():
            with Node("--hardfork", "berlin") as node:
                yield node

        def test_no_base_fee(w3):
            assert "baseFeePerGas" not in w3.eth.get_block("latest")
    """
    pytester.makepyfile(test_own=own, test_shared="def test_base_fee(w3): assert w3.eth.get_block(0).baseFeePerGas")
    pytester.runpytest(*PLUGIN).assert_outcomes(passed=2)


def test_only_the_tests_that_need_a_node_fail_without_one(pytester: pytest.Pytester) -> None:
    pytester.makepyfile("def test_plain(): pass\ndef test_chain(w3): pass")
    result = pytester.runpytest(*PLUGIN, "-o", "devnode_args=--hardfork=atlantis")
    result.assert_outcomes(passed=1, errors=1)
    result.stdout.fnmatch_lines(["*DevnodeError: devnode did not start:", "*atlantis*"])


def test_each_xdist_worker_has_a_node_that_ends_also_if_the_worker_crashes(pytester: pytest.Pytester) -> None:
    pytester.makepyfile("""
        import os, pathlib

        def test_crash_in_one_worker(devnode, worker_id):
            pathlib.Path(f"{worker_id}.url").write_text(devnode.url)
            if worker_id == "gw0":
                os._exit(1)
    """)
    result = pytester.runpytest_subprocess(*PLUGIN, "--dist=each", "--tx=2*popen", "--max-worker-restart=0")
    result.stdout.fnmatch_lines(["*worker*gw0*crashed*"])
    urls = {path.read_text() for path in pytester.path.glob("*.url")}
    assert len(urls) == 2
    for url in urls:
        assert_closes(url)
