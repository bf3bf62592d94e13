"""What Brownie works out from debug_traceTransaction."""

import brownie
import pytest
from brownie import accounts, history


@pytest.fixture
def outbid(auction):
    auction.bid({"from": accounts[1], "value": 3})
    return auction.bid({"from": accounts[2], "value": 7})


def test_the_trace_runs_from_the_first_opcode_to_the_return(outbid):
    assert outbid.trace[0]["pc"] == 0
    assert outbid.trace[-1]["op"] == "RETURN"


def test_the_trace_shows_the_stored_values(outbid):
    stored = [int(step["stack"][-2], 16) for step in outbid.trace if step["op"] == "SSTORE"]
    assert stored == [int(accounts[2].address, 16), 7]


def test_the_trace_gives_the_return_value(outbid):
    assert outbid.return_value == 3


def test_the_trace_gives_the_internal_transfers(auction, outbid):
    assert outbid.internal_transfers == [{"from": auction, "to": accounts[1], "value": 3}]


def test_the_trace_of_a_failure_ends_in_its_revert(auction):
    with brownie.reverts():
        auction.settle({"from": accounts[1]})
    assert history[-1].trace[-1]["op"] == "REVERT"
