"""Gives each test a private chain on the backend that --backend names, and writes the tests' times to --report.

Each backend starts once. eth-tester and Anvil isolate a test as their users do, with a snapshot and a revert.
"""

import json
import os
import subprocess
import time
from collections import defaultdict
from pathlib import Path

import pytest
from requests import Session
from web3 import EthereumTesterProvider, HTTPProvider, Web3

TOKEN = json.loads((Path(__file__).parents[2] / "fixtures/contracts/Token.json").read_text())

milliseconds = defaultdict(lambda: defaultdict(float))


def pytest_addoption(parser):
    parser.addoption("--backend", choices=["devnode", "eth-tester", "anvil"], required=True)
    parser.addoption("--tests", type=int, required=True)
    parser.addoption("--report", type=Path, required=True)


def pytest_generate_tests(metafunc):
    metafunc.parametrize("turn", range(metafunc.config.option.tests))


def pytest_runtest_logreport(report):
    milliseconds[report.head_line.partition("[")[0]][report.nodeid] += 1000 * report.duration


def pytest_sessionfinish(session):
    times = {work: list(tests.values()) for work, tests in milliseconds.items()}
    session.config.option.report.write_text(json.dumps(times))


@pytest.fixture(scope="session")
def anvil():
    port = os.environ["ANVIL_PORT"]
    with subprocess.Popen([os.environ["ANVIL"], "--quiet", "--port", port]) as process, Session() as session:
        try:
            # The client has the same settings as that of devnode's fixture.
            session.trust_env = False
            client = Web3(HTTPProvider(f"http://127.0.0.1:{port}", session=session, exception_retry_configuration=None))
            while not client.is_connected():
                assert process.poll() is None, "Anvil did not start"
                time.sleep(0.001)
            yield client
        finally:
            process.kill()


@pytest.fixture(scope="session")
def main(request):
    """The client of the chain that every test starts from."""
    match request.config.option.backend:
        case "devnode":
            client = request.getfixturevalue("devnode").w3
        case "anvil":
            client = request.getfixturevalue("anvil")
        case _:
            client = Web3(EthereumTesterProvider())
    client.eth.default_account = client.eth.accounts[0]
    return client


@pytest.fixture(scope="session")
def deployed(main):
    """The address and ABI of an ERC-20 token."""
    sent = main.eth.contract(abi=TOKEN["abi"], bytecode=TOKEN["bytecode"]).constructor(10**24).transact()
    receipt = main.eth.wait_for_transaction_receipt(sent, poll_latency=0.001)
    return {"address": receipt.contractAddress, "abi": TOKEN["abi"]}


@pytest.fixture
def client(request, main, deployed):
    if request.config.option.backend == "devnode":
        yield request.getfixturevalue("w3")
    else:
        snapshot = main.testing.snapshot()
        yield main
        main.testing.revert(snapshot)
