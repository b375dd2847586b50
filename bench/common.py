"""What every benchmark script needs: checks that end the run, and release builds."""

from __future__ import annotations

import json
import os
import re
import subprocess
import sys
from pathlib import Path
from typing import TypeVar

HERE = Path(__file__).resolve().parent
WORKSPACE = HERE.parent
TARGET = Path(os.environ.get("CARGO_TARGET_DIR", WORKSPACE / "target")).resolve()
CARGO = os.environ.get("CARGO", "cargo")

T = TypeVar("T")


def require(found: T | None, what: str) -> T:
    if not found:
        sys.exit(f"error: {what}")
    return found


def search(pattern: str, text: str) -> re.Match[str]:
    return require(re.search(pattern, text, re.S), f"nothing matches {pattern} in: {text}")


def build(*packages: str) -> dict[str, Path]:
    """Builds them for release, and gives their binaries by name."""
    command = [CARGO, "build", "--release", "--message-format=json-render-diagnostics"]
    command += [f"--package={package}" for package in packages]
    built = subprocess.run(command, cwd=WORKSPACE, stdout=subprocess.PIPE, text=True)
    require(built.returncode == 0, "the build failed")
    made = (json.loads(line).get("executable") for line in built.stdout.splitlines())
    return {Path(binary).name: Path(binary) for binary in made if binary}
