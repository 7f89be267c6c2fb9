"""sigrok session files, laid out as PulseView saves them."""

import zipfile

import numpy as np


def sample(capture, hz):
    """Each signal's level at each sample."""
    times = np.arange(0, capture.end_ns, 1e9 / hz)
    return {name: signal.after(times) for name, signal in capture.signals.items()}


def write(path, levels, rate="24 MHz", unit_bytes=2, first_bit=0, chunk_bytes=1 << 22, **changes):
    """`changes` replace lines of the metadata; None removes one."""
    packed = np.zeros((len(next(iter(levels.values()))), unit_bytes), np.uint8)
    device = {"capturefile": "logic-1", "total probes": 8 * unit_bytes, "samplerate": rate}
    for bit, (name, values) in enumerate(levels.items(), first_bit):
        packed[:, bit // 8] |= np.asarray(values, np.uint8) << bit % 8
        device[f"probe{bit + 1}"] = name
    device |= {"unitsize": unit_bytes, **changes}
    lines = [f"{key}={value}\n" for key, value in device.items() if value is not None]
    raw = packed.tobytes()
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("version", "2")
        archive.writestr(
            "metadata", "[global]\nsigrok version=0.5.2\n\n[device 1]\n" + "".join(lines)
        )
        for number, at in enumerate(range(0, len(raw), chunk_bytes), 1):
            archive.writestr(f"logic-1-{number}", raw[at : at + chunk_bytes])
    return path
