# pragma version 0.4.3
# Vyper hashes a mapping's slot before its key, the reverse of Solidity's order.

totalSupply: public(uint256)
balanceOf: public(HashMap[address, uint256])


@external
def transfer(receiver: address, amount: uint256) -> bool:
    self.balanceOf[msg.sender] -= amount
    self.balanceOf[receiver] += amount
    return True
