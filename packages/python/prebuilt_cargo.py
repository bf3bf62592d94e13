"""Stands in for cargo under maturin, and answers its request for a build with a program that is built already.

maturin builds devnode-cli alone. Without the addon beside it, cargo turns on other features of the dependencies and
compiles them all again. With this script the wheel holds the same program as the release's other files.

Usage: prebuilt_cargo.py PROGRAM CARGO_ARGUMENTS...
"""

import json
import subprocess
import sys
from pathlib import Path


def report_artifact(program: str, manifest: str) -> None:
    """Prints the messages of `cargo rustc --message-format json` for a build that had nothing to do."""
    package_id = subprocess.check_output(["cargo", "pkgid", "--manifest-path", manifest], encoding="utf-8").strip()
    source = Path(manifest).parent / "src" / "main.rs"
    artifact = {
        "reason": "compiler-artifact",
        "package_id": package_id,
        "manifest_path": manifest,
        "target": {"kind": ["bin"], "crate_types": ["bin"], "name": "devnode", "src_path": str(source)},
        "profile": {"opt_level": "3", "debug_assertions": False, "overflow_checks": False, "test": False},
        "features": [],
        "filenames": [program],
        "executable": program,
        "fresh": True,
    }
    print(json.dumps(artifact))
    print(json.dumps({"reason": "build-finished", "success": True}))


if __name__ == "__main__":
    program, *arguments = sys.argv[1:]
    if arguments[0] != "rustc":
        sys.exit(subprocess.call(["cargo", *arguments]))
    report_artifact(program, arguments[arguments.index("--manifest-path") + 1])
