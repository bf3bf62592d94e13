"""A user's tests, which scripts/check-release runs under pytest-xdist with only the installed wheel."""

import sys
from pathlib import Path

import pytest
from web3 import Web3
from web3.types import Wei

from devnode import Node, find_binary

PAYEE = Web3.to_checksum_address("0x" + "5e" * 20)


@pytest.fixture(scope="session", autouse=True)
def _pay_once(devnode: Node) -> None:
    devnode.w3.eth.send_transaction({"to": PAYEE, "value": Wei(100)})


@pytest.mark.parametrize("value", range(1, 9))
def test_a_transfer_mines_a_block_that_no_other_test_sees(w3: Web3, value: int) -> None:
    w3.eth.send_transaction({"to": PAYEE, "value": Wei(value)})
    assert (w3.eth.block_number, w3.eth.get_balance(PAYEE)) == (2, 100 + value)


def test_the_program_is_that_of_the_environment() -> None:
    assert find_binary().parent.samefile(Path(sys.executable).parent)
