total: public(uint256)


@deploy
def __init__(x: uint256):
    assert x != 1, "child"  # fails: constructor
    self.total = x
