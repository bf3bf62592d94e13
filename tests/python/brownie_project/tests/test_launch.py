from brownie import Wei, accounts, chain, rpc, web3


def test_brownie_owns_the_node_and_takes_it_for_ganache_7():
    assert rpc.is_child()
    assert web3.client_version.startswith("Ganache/v7")


def test_the_flags_shape_the_chain():
    assert chain.id == 1337
    assert chain.block_gas_limit == 12_000_000
    assert "baseFeePerGas" not in chain[-1]
    assert [account.balance() for account in accounts] == [Wei("1000 ether")] * 10


def test_a_mnemonic_outside_the_word_list_gives_ganaches_accounts():
    assert accounts[0] == "0x66aB6D9362d4F35596279692F0251Db635165871"


def test_the_node_keeps_answering_though_nobody_reads_its_output():
    # Brownie never drains the node's pipes. These sends log more than a pipe's 64 KiB.
    transfer = {"from": accounts[0].address, "to": accounts[1].address, "value": "0x1", "gasPrice": "0x0"}
    for _ in range(600):
        web3.provider.make_request("eth_sendTransaction", [transfer])
    assert accounts[1].balance() == Wei("1000 ether") + 600
