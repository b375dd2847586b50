"""Times the debug build of the example after an edit to one component. It puts the file back afterwards."""

from __future__ import annotations

import secrets
import statistics
import subprocess
import time

from common import CARGO, TARGET, WORKSPACE, require
from load import spread

COMPONENT = WORKSPACE / "examples/booking/src/components/hotel_booking.rs"
LINE = "    #[cancel]\n"
# A new method changes what the macros generate, as well as the code.
EDIT = '    pub fn motto(&self) -> String {{\n        "{}".to_owned()\n    }}\n\n' + LINE
MOST_SECONDS = 5


def rebuild(rounds: int) -> dict[str, dict[str, float]]:
    original = COMPONENT.read_text()
    require(original.count(LINE) == 1, f"{COMPONENT} no longer has one `{LINE.strip()}` to put a method before")
    times = []
    build()
    try:
        for number in range(rounds):
            motto = secrets.token_hex(16)
            COMPONENT.write_text(original.replace(LINE, EDIT.replace("motto", f"motto_{number}").format(motto)))
            times.append(build())
            require(motto.encode() in (TARGET / "debug/booking").read_bytes(), "the edit is not in the binary")
    finally:
        COMPONENT.write_text(original)
    median = statistics.median(times)
    verdict = "under" if median < MOST_SECONDS else "not under"
    print(f"Rebuilding after an edit takes {spread(times, 1)} s, which is {verdict} {MOST_SECONDS} s")
    return {"rebuild": {"seconds": round(median, 2)}}


def build() -> float:
    began = time.perf_counter()
    require(subprocess.run([CARGO, "build", "--package=booking"], cwd=WORKSPACE).returncode == 0, "the build failed")
    return time.perf_counter() - began
