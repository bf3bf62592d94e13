"""--devnode-coverage, on fixtures/ladder."""

import shutil
from pathlib import Path

import pytest

LADDER = Path(__file__).parents[3] / "fixtures/ladder"
PLUGIN = ("-p", "devnode.pytest_plugin")

TESTS = """
    import json, pathlib, pytest
    from devnode import Node

    BUILD = json.loads(pathlib.Path("out/build.json").read_text())["output"]["contracts"]["Ladder.sol"]["Ladder"]

    def deploy(w3):
        sent = w3.eth.send_transaction({"data": "0x" + BUILD["evm"]["bytecode"]["object"]})
        return w3.eth.contract(w3.eth.get_transaction_receipt(sent).contractAddress, abi=BUILD["abi"]).functions

    @pytest.mark.parametrize("rungs", [1, 2, 3, 4])
    def test_climb(w3, rungs):
        assert w3.eth.get_transaction_receipt(deploy(w3).climb(rungs).transact()).status == 1

    def test_fall_on_a_node_of_its_own():
        with Node() as node:
            assert node.w3.eth.get_transaction_receipt(deploy(node.w3).fall().transact()).status == 1
"""


def hits(report: Path, statement: str) -> list[int]:
    """The counts that the report has for the line of Ladder.sol with that statement."""
    line = [text.strip() for text in (LADDER / "Ladder.sol").read_text().splitlines()].index(statement) + 1
    return [int(record.split(",")[1]) for record in report.read_text().split() if record.startswith(f"DA:{line},")]


def test_a_report_sums_all_nodes_and_workers_and_replaces_the_last(pytester: pytest.Pytester) -> None:
    shutil.copy(LADDER / "Ladder.sol", pytester.path)
    shutil.copy(LADDER / "build.json", pytester.mkdir("out"))
    pytester.makepyfile(TESTS)
    report = pytester.path / "reports/lcov.info"

    # Under --dist=each, both workers run every test.
    for workers, flags in [(2, ["--dist=each", "--tx=2*popen"]), (1, [])]:
        result = pytester.runpytest_subprocess(*PLUGIN, "--devnode-coverage=reports/lcov.info", *flags)
        result.assert_outcomes(passed=5 * workers)
        assert hits(report, "return next;") == [workers * (1 + 2 + 3 + 4)]
        assert hits(report, "height = 0;") == [workers]
        assert hits(report, "delete height;") == [0]


def test_a_test_file_or_a_folder_is_not_taken_for_the_report(pytester: pytest.Pytester) -> None:
    tests = pytester.makepyfile("def test_plain(): pass")
    for path, error in [(tests, "*which is not LCOV*"), (pytester.mkdir("tests"), "*cannot replace*")]:
        result = pytester.runpytest(*PLUGIN, "--devnode-coverage", path)
        assert result.ret == pytest.ExitCode.USAGE_ERROR
        result.stderr.fnmatch_lines([error])
    assert tests.read_text() == "def test_plain(): pass"
