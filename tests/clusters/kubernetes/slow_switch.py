"""A network switch that holds every frame back, for kernels without netem.

Usage: slow_switch.py DELAY_MS TAP... It makes the devices, prints a line, and runs until its
standard input ends.
"""

import contextlib
import fcntl
import os
import select
import struct
import sys
import time
from collections import deque

TUNSETIFF = 0x400454CA
IFF_TAP_NO_PI = 0x1002


def open_tap(name: str) -> int:
    tap = os.open("/dev/net/tun", os.O_RDWR)
    fcntl.ioctl(tap, TUNSETIFF, struct.pack("16sH22x", name.encode(), IFF_TAP_NO_PI))
    return tap


def main() -> None:
    delay = float(sys.argv[1]) / 1000
    taps = [open_tap(name) for name in sys.argv[2:]]
    print("ready", flush=True)
    held: deque[tuple[float, int, bytes]] = deque()
    while True:
        wait = max(0, held[0][0] - time.monotonic()) if held else None
        for source in select.select([0, *taps], [], [], wait)[0]:
            if source == 0:
                return
            held.append((time.monotonic() + delay, source, os.read(source, 65536)))
        while held and held[0][0] <= time.monotonic():
            _, source, frame = held.popleft()
            for tap in taps:
                # A link that is down loses the frame.
                with contextlib.suppress(OSError):
                    if tap != source:
                        os.write(tap, frame)


main()
