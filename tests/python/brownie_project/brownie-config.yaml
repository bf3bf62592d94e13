compiler:
  # Vyper's oldest target. This contract uses no opcode that Istanbul lacks.
  evm_version: london
  vyper:
    # The version of the installed package, so Brownie looks for no other.
    version: 0.4.1
