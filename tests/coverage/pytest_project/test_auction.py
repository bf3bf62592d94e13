"""A user's tests of Auction.vy. Each runs on a branch of its own, and each worker deploys once."""

import json
from pathlib import Path

import pytest
from web3 import Web3
from web3.contract import Contract
from web3.exceptions import ContractLogicError
from web3.types import Wei

from devnode import Branch, Node

DAY = 86_400
BUILD = json.loads(Path("out/combined.json").read_text())["contracts/Auction.vy"]


@pytest.fixture(scope="session")
def address(devnode: Node) -> str | None:
    sent = devnode.w3.eth.contract(abi=BUILD["abi"], bytecode=BUILD["bytecode"]).constructor(DAY).transact()
    return devnode.w3.eth.get_transaction_receipt(sent)["contractAddress"]


@pytest.fixture
def auction(address: str, w3: Web3) -> Contract:
    return w3.eth.contract(Web3.to_checksum_address(address), abi=BUILD["abi"])


def test_the_first_bid_leads(auction: Contract) -> None:
    auction.functions.bid().transact({"value": Wei(5)})
    assert auction.functions.highest().call() == 5


def test_a_higher_bid_refunds_the_first(auction: Contract, w3: Web3) -> None:
    auction.functions.bid().transact({"value": Wei(5)})
    auction.functions.bid().transact({"value": Wei(8)})
    assert w3.eth.get_balance(auction.address) == 8


def test_a_bid_of_nothing_fails_as_a_call(auction: Contract) -> None:
    with pytest.raises(ContractLogicError, match="bid too low"):
        auction.functions.bid().call()


def test_a_late_bid_fails_in_its_estimate(auction: Contract, devnode_chain: Branch) -> None:
    devnode_chain.rpc("evm_increaseTime", DAY)
    devnode_chain.rpc("evm_mine")
    with pytest.raises(ContractLogicError, match="bidding is over"):
        auction.functions.bid().transact({"value": Wei(5)})
