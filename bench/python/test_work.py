"""The tests that are timed. Each one also fails if an earlier test's changes have reached it."""

import pytest
from web3 import Web3

PAYEE = Web3.to_checksum_address("0x" + "5e" * 20)
# Creation code that hashes its first word of memory 20,000 times, and returns it.
HASHING = "0x614e205b60205f205f52600190038060035760205ff3"


def mined(client, sent):
    # Anvil mines after it has answered, and web3.py would wait 100 ms before it asks again.
    return client.eth.wait_for_transaction_receipt(sent, poll_latency=0.001)


@pytest.fixture(scope="session")
def digest():
    word = bytes(32)
    for _ in range(20_000):
        word = Web3.keccak(word)
    return word


def test_read(client, turn):
    assert client.eth.block_number == 1


def test_transfer(client, turn):
    assert mined(client, client.eth.send_transaction({"to": PAYEE, "value": 1 + turn})).status == 1
    assert client.eth.get_balance(PAYEE) == 1 + turn


def test_token(client, deployed, turn):
    token = client.eth.contract(**deployed)
    for _ in range(5):
        assert mined(client, token.functions.transfer(PAYEE, 1 + turn).transact()).status == 1
    assert token.functions.balanceOf(PAYEE).call() == 5 * (1 + turn)


def test_blocks(client, turn):
    for _ in range(20):
        client.manager.request_blocking("evm_mine", [])
    assert client.eth.block_number == 21


def test_hashing(client, digest, turn):
    assert client.eth.call({"data": HASHING, "gas": 3_000_000}) == digest
