import brownie
from brownie import Wei, accounts, history


def test_a_deployment_lands_at_the_predicted_address(Auction):
    predicted = accounts[1].get_deployment_address()
    auction = Auction.deploy(60, {"from": accounts[1]})
    assert auction.address == predicted
    assert auction.deadline() == auction.tx.timestamp + 60


def test_a_transfer_costs_no_fee():
    assert accounts[1].transfer(accounts[2], "1 ether").gas_used == 21_000
    assert accounts[1].balance() == Wei("999 ether")
    assert accounts[2].balance() == Wei("1001 ether")


def test_a_send_changes_state_and_emits_its_event(auction):
    sent = auction.bid({"from": accounts[1], "value": 5})
    assert dict(sent.events["Bid"]) == {"bidder": accounts[1], "amount": 5}
    assert auction.leader() == accounts[1]


def test_a_reverting_send_gives_its_reason_and_is_mined(auction):
    with brownie.reverts("bid too low"):
        auction.bid({"from": accounts[1]})
    assert history[-1].status == 0
    assert accounts[1].nonce == 1


def test_a_reverting_call_gives_its_reason(auction):
    with brownie.reverts("bidding is open"):
        auction.settle.call()


def test_an_address_is_unlocked_without_its_key(auction):
    keyless = accounts.at("0x" + "12" * 20, force=True)
    accounts[0].transfer(keyless, 9)
    auction.bid({"from": keyless, "value": 9})
    assert auction.leader() == keyless
