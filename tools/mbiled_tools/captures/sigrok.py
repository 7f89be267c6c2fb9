"""sigrok session files (.sr): a zip of settings and raw samples."""

import configparser
import zipfile
from pathlib import Path

import numpy as np

from . import Capture, Signal

_UNITS_HZ = {"Hz": 1, "kHz": 1e3, "MHz": 1e6, "GHz": 1e9}


def read(path: Path) -> Capture:
    """Signals are named as the probes were."""
    with zipfile.ZipFile(path) as archive:
        metadata = configparser.ConfigParser(interpolation=None)
        metadata.read_string(archive.read("metadata").decode())
        device = metadata["device 1"]
        chunks = [name for name in archive.namelist() if name.startswith(device["capturefile"])]
        chunks.sort(key=lambda name: int(name.rsplit("-", 1)[1]))
        raw = b"".join(archive.read(name) for name in chunks)

    rate, unit = device["samplerate"].split()
    period_ns = 1e9 / (float(rate) * _UNITS_HZ[unit])
    samples = np.frombuffer(raw, np.uint8).reshape(-1, int(device["unitsize"]))
    signals = {}
    for bit in range(int(device["total probes"])):
        if name := device.get(f"probe{bit + 1}"):
            levels = samples[:, bit // 8] >> bit % 8 & 1
            edges = np.flatnonzero(levels[1:] != levels[:-1]) + 1
            signals[name] = Signal(int(levels[0]), edges.astype(np.float64) * period_ns)
    return Capture(signals, len(samples) * period_ns, period_ns)
