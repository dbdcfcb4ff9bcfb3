"""Peak resident memory, measured as memory.ts measures Copse's."""

import gc
import sys
from collections.abc import Callable
from pathlib import Path


def watch_memory() -> Callable[[], int | None]:
    """The result gives the peak since this call, in bytes above the size at this call."""
    if sys.platform != "linux":
        return lambda: None
    gc.collect()
    Path("/proc/self/clear_refs").write_text("5")  # Resets the peak to the present size.
    start = peak_bytes()
    return lambda: peak_bytes() - start


def peak_bytes() -> int:
    return 1024 * int(Path("/proc/self/status").read_text().split("VmHWM:")[1].split()[0])
