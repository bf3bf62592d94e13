"""The pytest fixtures. pytest loads this module by itself once the package is installed."""

from __future__ import annotations

from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING

import pytest

from devnode._chain import Branch
from devnode._node import Node

if TYPE_CHECKING:
    from web3 import Web3


def pytest_addoption(parser: pytest.Parser) -> None:
    # Not the type "args", which splits as a Unix shell does and so drops the backslashes of a Windows path.
    parser.addini("devnode_args", "The arguments of devnode, one on each line", type="linelist")
    parser.getgroup("devnode").addoption(
        "--devnode-coverage", metavar="FILE", type=Path, help="Write the coverage of the contracts to FILE, as LCOV"
    )


def pytest_configure(config: pytest.Config) -> None:
    given: Path | None = config.getoption("devnode_coverage")
    if given is None:
        return
    report = config.invocation_params.dir / given
    # Every node adds to the file as it stops. A worker of pytest-xdist may start after another's node has done so.
    if not hasattr(config, "workerinput"):
        _remove_old_report(report)
    # Variables also reach the nodes that the tests start themselves.
    variables = pytest.MonkeyPatch()
    config.add_cleanup(variables.undo)
    variables.setenv("DEVNODE_LOGGING_COVERAGE", str(report))
    variables.setenv("DEVNODE_LOGGING_COVERAGE_APPEND", "true")


def _remove_old_report(report: Path) -> None:
    try:
        # With its value left out, the option takes the name of a test file for it.
        if report.read_bytes()[:3] not in (b"", b"TN:", b"SF:"):
            raise pytest.UsageError(f"--devnode-coverage would replace {report}, which is not LCOV: name another file")
        report.unlink()
    except FileNotFoundError:
        pass
    except OSError as error:
        raise pytest.UsageError(f"--devnode-coverage cannot replace {report}: {error.strerror}") from error


@pytest.fixture(scope="session")
def devnode(pytestconfig: pytest.Config) -> Iterator[Node]:
    """The node of this session, or of this pytest-xdist worker. Each test starts from a copy of its main chain."""
    with Node(*pytestconfig.getini("devnode_args")) as node:
        yield node


@pytest.fixture
def devnode_chain(devnode: Node) -> Iterator[Branch]:
    """This test's private chain, with its URLs and `rpc` for cheats."""
    with devnode.branch() as branch:
        yield branch


@pytest.fixture
def w3(devnode_chain: Branch) -> Web3:
    """A web3.py client on this test's private chain."""
    return devnode_chain.w3
