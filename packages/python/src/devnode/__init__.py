"""A local Ethereum chain for Python tests. The pytest fixtures are in `devnode.pytest_plugin`."""

from devnode._binary import find_binary
from devnode._chain import Branch, Chain
from devnode._errors import DevnodeError
from devnode._node import Node

__all__ = ["Branch", "Chain", "DevnodeError", "Node", "find_binary"]
