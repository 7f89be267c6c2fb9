"""Value change dumps, which PulseView and GTKWave open."""

from typing import TextIO

import numpy as np

from . import Capture


def write(capture: Capture, file: TextIO) -> None:
    """One wire for each signal, on a timescale of 1 ns."""
    codes = [chr(ord("a") + index) for index in range(len(capture.signals))]
    signals = list(capture.signals.values())
    file.write("$version mbiled $end\n$timescale 1 ns $end\n$scope module panel $end\n")
    for code, name in zip(codes, capture.signals, strict=True):
        file.write(f"$var wire 1 {code} {name} $end\n")
    file.write("$upscope $end\n$enddefinitions $end\n#0\n$dumpvars\n")
    file.writelines(f"{s.initial}{code}\n" for s, code in zip(signals, codes, strict=True))
    file.write("$end\n")

    changes = [f"{level}{code}\n" for code in codes for level in (0, 1)]
    times = np.rint(np.concatenate([signal.edges for signal in signals])).astype(np.int64)
    kinds = np.concatenate(
        [2 * n + (np.arange(len(s.edges)) + s.initial + 1) % 2 for n, s in enumerate(signals)]
    )
    order = np.argsort(times, kind="stable")
    now = 0
    for time, kind in zip(times[order].tolist(), kinds[order].tolist(), strict=True):
        if time != now:
            file.write(f"#{time}\n")
            now = time
        file.write(changes[kind])
    if round(capture.end_ns) > now:
        file.write(f"#{round(capture.end_ns)}\n")
