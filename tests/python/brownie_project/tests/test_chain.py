import brownie
from brownie import accounts, chain


def test_a_snapshot_is_reverted_to_more_than_once(auction):
    height = chain.height
    chain.snapshot()
    for value in (2, 1):
        auction.bid({"from": accounts[1], "value": value})
        chain.revert()
        assert (chain.height, auction.highest()) == (height, 0)


def test_undo_and_redo_step_over_a_transaction(auction):
    auction.bid({"from": accounts[1], "value": 4})
    chain.undo()
    assert auction.highest() == 0
    chain.redo()
    assert auction.highest() == 4


def test_sleep_passes_the_deadline(auction):
    auction.bid({"from": accounts[1], "value": 8})
    before = accounts[0].balance()
    chain.sleep(2 * 86_400)
    with brownie.reverts("bidding is over"):
        auction.bid({"from": accounts[2], "value": 9})
    auction.settle({"from": accounts[1]})
    assert accounts[0].balance() == before + 8


def test_mine_adds_blocks():
    height = chain.height
    assert chain.mine(5) == height + 5


def test_mine_moves_the_clock_to_a_timestamp(auction):
    deadline = auction.deadline()
    chain.mine(timestamp=deadline)
    assert chain[-1].timestamp >= deadline
    assert auction.settle({"from": accounts[1]}).status == 1
