"""The web page in a real browser. It leaves phone.png and desktop.png in its temporary folder."""

import json

import numpy as np
from PIL import Image

from support.browser import chromium
from support.network import PASSWORD, eventually, free_port, served
from support.sign import playlist

MARKUP = '<img src=x onerror="document.title=1">'
PAGES = playlist({"Text": MARKUP, "Color": "amber", "days": "mon-sun"}, {"clock": True})


def text_of(name):
    return f"document.getElementById('{name}').textContent"


def test_a_visit(tmp_path):
    halves = np.zeros((400, 400, 3), np.uint8)
    halves[:200], halves[200:] = (255, 0, 0), (0, 255, 0)
    Image.fromarray(halves).save(tmp_path / "My Logo.png")
    with (
        chromium(tmp_path / "profile") as browser,
        served(tmp_path / "sign", document=PAGES, ddp=free_port()) as sign,
    ):
        browser.resize(360, 1500)
        browser.call("/url", url=sign.url)
        browser.type("#password", "wrong\n")
        browser.until(f"{text_of('toast')} == 'Wrong password.'")
        browser.type("#password", "\b" * 5 + PASSWORD + "\n")
        browser.until("!document.querySelector('main').hidden")

        browser.type("#text", MARKUP)
        browser.click("#say .main")
        assert MARKUP in browser.until(f"{text_of('status')}.match(/Message.*/)")[0]
        assert browser.run("[document.images.length, document.title]") == [0, "mbiled"]
        assert "1536 channels" in browser.run(text_of("live"))
        browser.click("#clear")
        browser.click("#brightness")
        eventually(lambda: abs(sign.api("GET", "playlist").get("brightness", 0) - 0.5) < 0.02)

        browser.click("#add-text")
        browser.type("#pages li:last-child textarea", "Open till 6")
        browser.click("#pages li:last-child .up")
        browser.type("#file", str(tmp_path / "My Logo.png"))
        browser.until("document.querySelectorAll('#pages li').length == 4")
        browser.click("#save")
        browser.until(f"{text_of('toast')} == 'Saved.'")
        assert json.loads((sign.folder / "sign.json").read_text())["pages"] == [
            {"text": MARKUP, "colour": "amber", "days": "mon-sun"},
            {"text": "Open till 6"},
            {"clock": True},
            {"picture": "my-logo.mbp"},
        ]
        for name, size in {"phone": (360, 1700), "desktop": (1280, 1000)}.items():
            browser.resize(*size)
            assert browser.run("document.documentElement.scrollWidth") <= size[0]
            browser.run("scrollTo(0, 0)")
            browser.photograph(tmp_path / f"{name}.png")

        for _ in range(3):
            browser.click("#pages .remove")
        browser.click("#save")
        eventually(lambda: sign.frame()[2, 16].tolist() == [255, 0, 0])
        frame = sign.frame()
        assert (frame[13, 16].tolist(), frame[:, :8].any()) == ([0, 255, 0], False)
        view = (
            "[...document.getElementById('view').getContext('2d').getImageData(0, 0, 32, 16).data]"
        )
        eventually(
            lambda: np.array_equal(np.reshape(browser.run(view), (16, 32, 4))[..., :3], frame)
        )

        fetched = browser.run("performance.getEntriesByType('resource').map((each) => each.name)")
        assert all(url.startswith(sign.url) for url in fetched)
        (complaint,) = browser.call("/se/log", type="browser")
        assert "401" in complaint["message"]
