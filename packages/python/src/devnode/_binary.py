"""Finds the `devnode` program."""

import os
import sys
from collections.abc import Iterator
from importlib import metadata
from pathlib import Path

from devnode._errors import DevnodeError

_NAME = "devnode.exe" if sys.platform == "win32" else "devnode"


def find_binary() -> Path:
    """Returns the program that the variable `DEVNODE` names, or else the one that was installed with this package.

    The path is not searched: an environment need not be activated, and another version may come first on it.
    """
    if named := os.environ.get("DEVNODE"):
        if not Path(named).is_file():
            raise DevnodeError(f"DEVNODE is {named}, which is not a file: correct it, or unset it")
        return Path(named).absolute()
    for path in _installed_paths():
        if path.is_file():
            return path.resolve()
    raise DevnodeError(f"{_NAME} is not installed with this package: install the wheel again, or set DEVNODE to it")


def _installed_paths() -> Iterator[Path]:
    packages = Path(__file__).parent.parent
    # `pip install --target` puts programs here, and records a path that does not lead to them.
    yield packages / "bin" / _NAME
    for distribution in metadata.distributions(name="devnode", path=[str(packages)]):
        yield from (Path(file.locate()) for file in distribution.files or [] if file.name == _NAME)
