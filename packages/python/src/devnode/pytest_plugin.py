"""The pytest fixtures. pytest loads this module by itself once the package is installed."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

import pytest

from devnode._chain import Branch
from devnode._node import Node

if TYPE_CHECKING:
    from web3 import Web3


def pytest_addoption(parser: pytest.Parser) -> None:
    # Not the type "args", which splits as a Unix shell does and so drops the backslashes of a Windows path.
    parser.addini("devnode_args", "The arguments of devnode, one on each line", type="linelist")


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
