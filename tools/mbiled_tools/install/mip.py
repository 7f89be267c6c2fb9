"""Prints package.json, the list that `mpremote mip install` works from."""

import json

import mbiled

from . import bundle


def package() -> str:
    urls = [
        json.dumps([f"mbiled/{name}", name if name.startswith("boards/") else f"lib/mbiled/{name}"])
        for name in bundle.sources("armv6m")
    ]
    urls += [json.dumps([f"sign/{n}", f"firmware/sign/{n}"]) for n in bundle.sign_sources()]
    listed = ",\n    ".join(urls)
    return f'{{\n  "version": "{mbiled.__version__}",\n  "urls": [\n    {listed}\n  ]\n}}'


if __name__ == "__main__":
    print(package())
