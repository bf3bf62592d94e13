# A mark says how often the calls of builds.test.ts reach its line, and in brackets how often they take each arm of a branch.
total: public(uint256)
small: public(uint256)


@internal
def _double(amount: uint256) -> uint256:  # runs 1
    return amount * 2  # runs 1


@external
def add(amount: uint256):  # runs 4
    assert amount > 0, "nothing to add"  # runs 4 [3 1]
    if amount < 10:  # runs 3 [2 1]
        self.small += 1  # runs 2
    else:
        self.total += self._double(amount)  # runs 1


@external
def repeat(amount: uint256):  # runs 1
    for i: uint256 in range(3):  # runs 1
        self.total += amount  # runs 3


@external
def reset():  # runs 0
    self.total = 0  # runs 0
