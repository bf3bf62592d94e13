"""The clients of a node's main chain and of its branches."""

from __future__ import annotations

from functools import cached_property
from typing import TYPE_CHECKING, Any

from devnode._errors import DevnodeError

if TYPE_CHECKING:
    from requests import Session
    from web3 import Web3


class Chain:
    """A chain that answers at `url` over HTTP, and at `ws_url` over WebSocket."""

    def __init__(self, location: str, session: Session) -> None:
        self.url = f"http://{location}"
        self.ws_url = f"ws://{location}"
        self._session = session

    @cached_property
    def w3(self) -> Web3:
        """A web3.py client, whose default account is the chain's first."""
        # pytest loads this package in every run, also in one that needs no chain, and web3.py is slow to import.
        from web3 import HTTPProvider, Web3

        # A retry on loopback would only delay the error of a node that has ended.
        client = Web3(HTTPProvider(self.url, session=self._session, exception_retry_configuration=None))
        if self._accounts:
            client.eth.default_account = Web3.to_checksum_address(self._accounts[0])
        return client

    @cached_property
    def _accounts(self) -> list[str]:
        return list(self.rpc("eth_accounts"))

    def rpc(self, method: str, *params: object) -> Any:
        """Calls any JSON-RPC method, such as a cheat, and returns its result as plain JSON."""
        request = {"jsonrpc": "2.0", "id": 1, "method": method, "params": params}
        reply = self._session.post(self.url, json=request).json()
        if "error" in reply:
            raise DevnodeError(f"{method} failed: {reply['error']['message']}")
        return reply["result"]


class Branch(Chain):
    """A private copy of a node's main chain, which `Node.branch` makes. Leaving a `with` block drops it."""

    def __init__(self, main: Chain, name: str) -> None:
        super().__init__(f"{main.url.removeprefix('http://')}/branch/{name}", main._session)
        self.name = name
        self._main = main
        # The node copies the main chain at the branch's first request. This one's answer serves `w3` too.
        self._accounts = self.rpc("eth_accounts")

    def drop(self) -> None:
        """Frees the branch's memory. Its clients must not be used afterwards."""
        self._main.rpc("devnode_dropBranch", self.name)

    def __enter__(self) -> Branch:
        return self

    def __exit__(self, *exception: object) -> None:
        self.drop()
