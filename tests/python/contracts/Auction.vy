# pragma version ^0.4.1
# An open auction. A higher bid refunds the one before; after the deadline the seller is paid.

event Bid:
    bidder: indexed(address)
    amount: uint256

seller: public(address)
deadline: public(uint256)
leader: public(address)
highest: public(uint256)


@deploy
def __init__(duration: uint256):
    self.seller = msg.sender
    self.deadline = block.timestamp + duration


@external
@payable
def bid() -> uint256:
    assert block.timestamp < self.deadline, "bidding is over"
    assert msg.value > self.highest, "bid too low"
    outbid: address = self.leader
    refund: uint256 = self.highest
    self.leader = msg.sender
    self.highest = msg.value
    if refund > 0:
        send(outbid, refund)
    log Bid(bidder=msg.sender, amount=msg.value)
    return refund


@external
def settle():
    assert block.timestamp >= self.deadline, "bidding is open"
    send(self.seller, self.balance)
