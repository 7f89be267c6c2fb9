"""The manual's examples run."""

import json
import re

import pytest

from mbiled.board import Board
from mbiled.panel import Panel
from mbiled_tools.rig import Rig, rehearse
from support import ROOT

PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/**/*.md"))]


def examples(language, *names):
    return [
        pytest.param(code, id=f"{name}-{index}")
        for name in names
        for index, code in enumerate(
            re.findall(rf"```{language}\n(.*?)```", (ROOT / name).read_text(), re.S)
        )
    ]


@pytest.mark.parametrize("code", examples("python", "README.md", "docs/library.md"))
def test_programs_light_the_tile(code):
    rig = Rig(Panel("dmg1083"), Board("pico"))
    rig.board.exec(code)
    verdict = rig.judge()
    assert verdict.violations == []
    assert verdict.pictures[0].any()


@pytest.mark.parametrize("text", examples("json", "docs/panels.md", "docs/getting-started.md"))
def test_files_open(text):
    data = json.loads(text)
    panel, board = ("dmg1083", data) if "pins" in data else (data, "pico")
    assert rehearse(Panel(panel), Board(board)).width >= 32


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for link in re.findall(r"\]\((?!http)([^)#]*)", page.read_text()):
        assert (page.parent / link).exists()
