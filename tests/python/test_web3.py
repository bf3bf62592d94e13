"""web3.py and a Vyper contract, against the default dialect."""

import subprocess
import time
from pathlib import Path

import pytest
import vyper
from eth_account import Account
from eth_account.messages import encode_defunct
from web3 import HTTPProvider, Web3
from web3.exceptions import ContractLogicError, TransactionNotFound
from web3.middleware import SignAndSendRawMiddlewareBuilder

DAY = 86_400


@pytest.fixture(scope="module")
def url(binary, port):
    with subprocess.Popen([binary, "--port", str(port)], stdout=subprocess.DEVNULL) as node:
        try:
            address = f"http://127.0.0.1:{port}"
            probe = HTTPProvider(address, exception_retry_configuration=None)
            deadline = time.monotonic() + 60
            while not probe.is_connected():
                assert node.poll() is None, "the node exited"
                assert time.monotonic() < deadline, "the node never answered"
                time.sleep(0.01)
            yield address
        finally:
            node.terminate()


@pytest.fixture
def w3(url):
    client = Web3(HTTPProvider(url, exception_retry_configuration=None))
    client.eth.default_account = client.eth.accounts[0]
    snapshot = client.testing.snapshot()
    yield client
    client.testing.revert(snapshot)


@pytest.fixture(scope="module")
def compiled():
    source = (Path(__file__).parent / "contracts/Auction.vy").read_text()
    return vyper.compile_code(source, output_formats=["abi", "bytecode", "bytecode_runtime"])


@pytest.fixture
def auction(w3, compiled):
    factory = w3.eth.contract(abi=compiled["abi"], bytecode=compiled["bytecode"])
    return factory(mined(w3, factory.constructor(DAY).transact()).contractAddress)


def mined(w3, transaction_hash):
    return w3.eth.wait_for_transaction_receipt(transaction_hash, timeout=30)


def bid(auction, bidder, value, **fields):
    return mined(auction.w3, auction.functions.bid().transact({"from": bidder, "value": value, **fields}))


def pass_deadline(w3):
    # A minute over, as block times may run a few seconds ahead of the clock.
    w3.manager.request_blocking("evm_increaseTime", [DAY + 60])
    w3.manager.request_blocking("evm_mine", [])


def test_a_deployment_stores_the_code_and_sees_its_block(w3, auction, compiled):
    assert w3.eth.get_code(auction.address).to_0x_hex() == compiled["bytecode_runtime"]
    assert auction.functions.deadline().call() == w3.eth.get_block("latest").timestamp + DAY


def test_a_bidder_pays_the_bid_and_the_fee(w3, auction):
    bidder = w3.eth.accounts[1]
    before = w3.eth.get_balance(bidder)
    receipt = bid(auction, bidder, 500)
    assert w3.eth.get_balance(bidder) == before - 500 - receipt.gasUsed * receipt.effectiveGasPrice


def test_events_reach_receipts_filters_and_log_queries(w3, auction):
    _, first, second, *_ = w3.eth.accounts
    event = auction.events.Bid()
    watcher = event.create_filter(from_block="latest")
    bid(auction, first, 1)
    receipt = bid(auction, second, 2)

    assert [log.args for log in event.process_receipt(receipt)] == [{"bidder": second, "amount": 2}]
    assert [log.args.amount for log in watcher.get_new_entries()] == [1, 2]
    assert [log.args.amount for log in event.get_logs({"bidder": first}, from_block=0)] == [1]


def test_a_call_reads_an_old_block(w3, auction):
    earlier = bid(auction, w3.eth.accounts[1], 1)
    bid(auction, w3.eth.accounts[2], 2)
    assert auction.functions.highest().call(block_identifier=earlier.blockNumber) == 1


@pytest.mark.parametrize("way", ["call", "estimate_gas", "transact"])
def test_a_revert_raises_its_reason(auction, way):
    with pytest.raises(ContractLogicError, match="execution reverted: bidding is open"):
        getattr(auction.functions.settle(), way)()


def test_a_reverting_send_with_gas_is_mined_as_failed(w3, auction):
    assert bid(auction, w3.eth.accounts[1], 0, gas=100_000).status == 0


def test_increase_time_ends_the_bidding(w3, auction):
    pass_deadline(w3)
    with pytest.raises(ContractLogicError, match="bidding is over"):
        bid(auction, w3.eth.accounts[1], 1)


def test_the_seller_is_paid_after_the_deadline(w3, auction):
    seller, bidder, *_ = w3.eth.accounts
    bid(auction, bidder, 700)
    before = w3.eth.get_balance(seller)
    pass_deadline(w3)
    mined(w3, auction.functions.settle().transact({"from": bidder}))
    assert w3.eth.get_balance(seller) == before + 700


def test_reverting_a_snapshot_reopens_the_bidding(w3, auction):
    snapshot = w3.testing.snapshot()
    pass_deadline(w3)
    w3.testing.revert(snapshot)
    assert bid(auction, w3.eth.accounts[1], 1).status == 1


def test_a_local_key_sends_raw_transactions(w3, auction):
    local = Account.create()
    mined(w3, w3.eth.send_transaction({"to": local.address, "value": Web3.to_wei(1, "ether")}))
    w3.middleware_onion.inject(SignAndSendRawMiddlewareBuilder.build(local), layer=0)
    bid(auction, local.address, 3)
    assert auction.functions.leader().call() == local.address


def test_a_signature_recovers_to_its_account(w3):
    signer = w3.eth.accounts[3]
    signature = w3.eth.sign(signer, text="going once")
    assert Account.recover_message(encode_defunct(text="going once"), signature=signature) == signer


def test_a_batch_answers_each_request(w3, auction):
    with w3.batch_requests() as batch:
        batch.add(auction.functions.seller())
        batch.add(w3.eth.get_transaction_count(auction.address))
        # A contract's nonce starts at 1 (EIP-161).
        assert batch.execute() == [w3.eth.default_account, 1]


def test_an_unknown_receipt_is_not_found(w3):
    with pytest.raises(TransactionNotFound):
        w3.eth.get_transaction_receipt(bytes(32))
