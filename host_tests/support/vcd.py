import numpy as np

from mbiled_tools.captures import Capture, Signal


def read(path):
    """Just the kind of VCD file that has one-bit wires and a timescale of 1 ns."""
    head, _, body = path.read_text().partition("$enddefinitions $end")
    assert "$timescale 1 ns $end" in head
    names = {words[3]: words[4] for words in map(str.split, head.splitlines()) if "$var" in words}
    edges, now = {code: [] for code in names}, 0
    for word in body.split():
        if word[0] == "#":
            assert int(word[1:]) >= now
            now = int(word[1:])
        elif word[0] != "$" and len(edges[word[1:]]) % 2 != int(word[0]):
            edges[word[1:]].append(now)
    return Capture({names[code]: Signal(0, np.array(edges[code], float)) for code in names}, now)
