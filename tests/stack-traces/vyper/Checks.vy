interface Peer:
    def take(x: uint256) -> uint256: nonpayable

total: public(uint256)
items: DynArray[uint256, 2]


@external
def with_reason(x: uint256):
    self.total = x
    assert x < 10, "too large"  # fails: assert with a reason
    self.total = x + 1


@external
def same_reason(x: uint256):
    self.total = x + 2
    assert x < 20, "too large"  # fails: the same reason in another function


@external
def three_bare(x: uint256):
    assert x != 1  # fails: first of three without a reason
    assert x != 2  # fails: second of three without a reason
    assert x != 3  # fails: third of three without a reason
    self.total = x


@external
def spread(x: uint256, y: uint256):
    assert (  # fails: assert over several lines
        x > 1 and
        y > 1
    ), "both must be above one"
    self.total = y


@external
def branches(x: uint256):
    if x == 1:
        raise "closed"  # fails: raise in the first branch
    elif x == 2:
        raise "closed"  # fails: raise in the second branch
    elif x == 3:
        raise  # fails: raise without a reason
    self.total = x


@external
def never(x: uint256):
    self.total = x
    assert x != 1, UNREACHABLE  # fails: unreachable


@external
def arithmetic(a: uint8, b: uint8, c: uint8):
    added: uint8 = a + 200  # fails: overflow
    added = added - b  # fails: underflow
    added = added % c  # fails: remainder by zero
    self.total = convert(added, uint256)


@external
def narrow(x: uint256):
    small: uint8 = convert(x, uint8)  # fails: conversion out of range
    self.total = convert(small, uint256)


@external
def read_item(index: uint256):
    self.items.append(7)
    self.total = self.items[index]  # fails: index beyond an array


@internal
def _innermost(x: uint256) -> uint256:
    assert x != 1, "inner"  # fails: internal function
    return x * 2


@external
def outer(x: uint256):
    self.total = self._innermost(x)
    assert x != 2  # fails: after an internal call returns


@external
def take(x: uint256) -> uint256:
    assert x != 1, "callee"  # fails: nested call
    return x


@external
def forward(peer: address, x: uint256):
    self.total = 1
    self.total = extcall Peer(peer).take(x)  # fails: call to an account without code


@external
def store(x: uint256):
    doubled: uint256 = x * 2
    self.total = doubled  # fails: out of gas at a store


@external
def free(x: uint256):  # fails: value to a non-payable function
    self.total = x + 7


@external
@payable
def deposit():
    self.total += msg.value
