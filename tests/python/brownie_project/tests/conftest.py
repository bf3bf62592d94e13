import pytest


@pytest.fixture(scope="module")
def auction(module_isolation, Auction, accounts):
    """Open for a day."""
    return Auction.deploy(86_400, {"from": accounts[0]})


@pytest.fixture(autouse=True)
def _isolated(fn_isolation):
    """Each test starts from a snapshot."""
