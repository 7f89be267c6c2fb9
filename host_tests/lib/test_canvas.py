import random

import pytest

from mbiled.canvas import Canvas
from on_board import drawing
from support import micropython


def art(canvas):
    rows = range(canvas.height)
    return ["".join(".#"[canvas.pixel(x, y) > 0] for x in range(canvas.width)) for y in rows]


def random_call(rng):
    def near(count):
        return [rng.randint(-8, 28) for _ in range(count)]

    colour, fill = rng.randrange(1 << 24), rng.random() < 0.5
    palette = [rng.choice([0, colour, rng.randrange(1 << 24)]) for _ in range(256)]
    bitmap = [list(rng.randbytes(120)), rng.randint(1, 10), 10, rng.choice([0, 2, 3, 4, 5, 6])]
    sprite = [rng.choice([0, 0, 0, 200]) for _ in range(90)]
    radii = [rng.randint(0, 14), rng.randint(0, 14)]
    calls = [
        ("pixel", [*near(2), colour]),
        ("hline", [*near(3), colour]),
        ("vline", [*near(3), colour]),
        ("line", [*near(4), colour]),
        ("rect", [*near(4), colour, fill]),
        ("fill_rect", [*near(4), colour]),
        ("ellipse", [*near(2), *radii, colour, fill, rng.choice([15, rng.randrange(16)])]),
        ("poly", [rng.randint(-3, 3), 1, near(rng.randint(0, 13)), colour, fill]),
        ("scroll", near(2)),
        ("text", ["Hé?☃g", *near(2), colour]),
        ("blit", [bitmap, *near(2), rng.choice([-1, 0, colour]), palette]),
        ("blit", [sprite, *near(2), rng.choice([-1, 0])]),
        ("blit_rgb", [list(rng.randbytes(3 * 35)), *near(2), 7, 5]),
    ]
    return rng.choice(calls)


def test_drawing_gives_the_same_pixels_as_the_real_framebuf(tmp_path):
    rng = random.Random(0)
    cases = [
        ([("fill", [0x102030]), *(random_call(rng) for _ in range(3))], rng.random() < 0.2)
        for _ in range(900)
    ]
    for case, real in zip(cases, micropython.run("drawing", cases, tmp_path, "64M"), strict=True):
        assert drawing.draw(*case) == real, case


def test_text_uses_the_built_in_font_and_boxes_what_it_lacks():
    canvas = Canvas(18, 10)
    canvas.text("Aé☃", 0, 0)
    assert art(canvas) == [
        ".........#........",
        "..#.....#...#####.",
        ".#.#........#...#.",
        "#...#..###..#...#.",
        "#...#.#...#.#...#.",
        "#####.#####.#...#.",
        "#...#.#.....#...#.",
        "#...#..###..#####.",
        "..................",
        "..................",
    ]


def test_black_text_is_drawn_and_its_background_is_not():
    canvas = Canvas(6, 10)
    canvas.fill(0x0000FF)
    canvas.text("A", 0, 0, 0)
    assert (canvas.pixel(2, 1), canvas.pixel(0, 0)) == (0, 0x0000FF)


def test_a_key_is_a_whole_colour():
    sprite, canvas = Canvas(2, 1), Canvas(2, 1)
    sprite.pixel(0, 0, 0xFF0000)
    canvas.fill(0x112233)
    canvas.blit(sprite, 0, 0, key=0)
    assert [canvas.pixel(x, 0) for x in (0, 1, 2)] == [0xFF0000, 0x112233, None]


def test_one_colour_keeps_the_strongest():
    canvas = Canvas(1, 1, mono=True)
    canvas.fill(0x10F020)
    assert canvas.pixel(0, 0) == 0xF0F0F0


@pytest.mark.parametrize(
    ("misuse", "message"),
    [
        (lambda canvas: canvas.fill(1 << 24), "give 0xRRGGBB"),
        (lambda canvas: canvas.fill((255, 0, 0)), "give 0xRRGGBB"),
        (lambda canvas: canvas.ellipse(0, 0, -1, 1, 1), "give 0 or more"),
        (lambda canvas: canvas.blit_rgb(b"abc", 0, 0, 2, 1), "takes 6 bytes, not 3"),
        (lambda canvas: canvas.blit((b"a", 1, 1, 6), 0, 0), "a list of colours"),
        (lambda canvas: Canvas(0, 1), "cannot be 0x1"),
    ],
)
def test_misuse_is_explained(misuse, message):
    with pytest.raises(ValueError, match=message):
        misuse(Canvas(4, 4))
