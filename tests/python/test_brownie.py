"""Runs the tests of brownie_project with Brownie, which launches the binary as `ganache`."""

import os
import shutil
import subprocess
from pathlib import Path

HERE = Path(__file__).parent


def test_brownie_launches_ganache_and_passes_its_tests(binary, port, tmp_path):
    project = shutil.copytree(HERE / "brownie_project", tmp_path / "project")
    shutil.copytree(HERE / "contracts", project / "contracts")
    (tmp_path / "ganache").symlink_to(binary)
    env = {"HOME": str(tmp_path), "PATH": f"{tmp_path}{os.pathsep}{os.environ['PATH']}"}

    def brownie(*args):
        subprocess.run([os.environ["BROWNIE"], *args], cwd=project, env=env, check=True)

    # Brownie's stock network: Istanbul, a zero gas price, and the mnemonic "brownie".
    brownie("networks", "modify", "development", "cmd=ganache", f"port={port}")
    brownie("test", "--verbose")
