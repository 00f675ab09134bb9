"""Pictures whose disc is known: forms of many designs, tables to lay them on, and pictures that have no disc."""

import io
import math
from typing import NamedTuple

import numpy as np
from PIL import Image, ImageDraw, ImageFilter, ImageFont

from etl.geometry.sheet import Disc
from etl.pictures import discs

PLAIN = ("bare", "ticks", "inner", "squares", "globe", "faint", "broken", "dashed", "thick", "cut", "photograph")
DOUBTFUL = ("ring", "double", "faint in a ring", "faint with inner", "two")
TRAPS = ("blank", "text", "ellipse", "mug", "plate")
TABLES = ("wood", "cloth", "dark", "light")
_FINER = 2


class Scene(NamedTuple):
    picture: Image.Image
    disc: Disc


def verdict(scene):
    found, sure = discs.find(scene.picture, scene.picture.width)
    if not sure:
        return "unsure"
    true = scene.disc
    error = max(
        math.hypot(found.centre_x - true.centre_x, found.centre_y - true.centre_y), abs(found.radius - true.radius)
    )
    return "right" if error <= 0.005 * true.radius else "wrong"


def form(kind, random, width=1000):
    height = round(width * 1.35)
    radius = round(width * random.uniform(0.3, 0.42) * (0.7 if kind == "two" else 1))
    x = round(radius * random.uniform(0.75, 0.95)) if kind == "cut" else width // 2
    y = round(height * (0.25 if kind == "two" else random.uniform(0.4, 0.5)))
    if kind == "photograph":
        return Scene(_photograph(width, radius, random), Disc(width / 2, width / 2, radius))
    paper = Image.new("L", (_FINER * width, _FINER * height), 240)
    _design(ImageDraw.Draw(paper), kind, _FINER * x, _FINER * y, _FINER * radius, random)
    paper = paper.reduce(_FINER)
    _write(paper, [0.02, 0.05, 0.9, 0.93], random)
    return Scene(_grainy(paper, random), Disc(x, y, radius))


def _design(draw, kind, x, y, radius, random):
    def oval(wide, high, shade=60, width=3, arc=(0, 360), down=0):
        wide, high = round(wide * radius + width / 2), round(high * radius + width / 2)
        draw.arc((x - wide, y + down - high, x + wide - 1, y + down + high - 1), *arc, shade, width)

    def circle(radii, **manner):
        oval(radii, radii, **manner)

    if kind in ("ticks", "ring"):
        reach = random.choice([0.97, 1.03])
        for angle in np.radians(np.arange(0, 360, random.choice([1, 2, 5]))):
            draw.line(
                [(x + each * radius * math.cos(angle), y + each * radius * math.sin(angle)) for each in (1, reach)],
                60,
                2,
            )
    if kind in ("squares", "globe"):
        for step in np.arange(-0.9, 1, 0.1):
            half = radius * math.sqrt(1 - step**2)
            draw.line((x - half, y + step * radius, x + half, y + step * radius), 120, 2)
            if kind == "squares":
                draw.line((x + step * radius, y - half, x + step * radius, y + half), 120, 2)
    if kind == "globe":
        for longitude in range(10, 90, 10):
            oval(math.sin(math.radians(longitude)), 1, 120, 2)
    if "inner" in kind:
        circle(random.uniform(0.2, 0.4))
        circle(random.uniform(0.5, 0.7))
    if "ring" in kind:
        circle(random.uniform(1.04, 1.2))
    if kind == "double":
        circle(random.uniform(1.015, 1.03))
    if kind == "two":
        circle(1, down=round(2.2 * radius))
    arcs = {
        "broken": [(start, start + 70) for start in range(0, 360, 90)],
        "dashed": [(a, a + 3) for a in range(0, 360, 4)],
    }
    for arc in arcs.get(kind, [(0, 360)]):
        circle(
            1,
            arc=arc,
            shade=int(random.integers(195, 220)) if "faint" in kind else 60,
            width=12 if kind == "thick" else 4,
        )


def _photograph(side, radius, random):
    y, x = np.mgrid[:side, :side] + 0.5 - side / 2
    distance = np.hypot(x, y)
    darkening = random.uniform(0.3, 0.6) * (1 - np.sqrt(np.clip(1 - (distance / radius) ** 2, 0, 1)))
    grey = random.uniform(5, 40) + 200 * (1 - darkening) * np.clip(radius - distance + 0.5, 0, 1)
    return _grainy(
        Image.fromarray(grey.astype(np.uint8)).filter(ImageFilter.GaussianBlur(random.uniform(0, 1.2))), random
    )


def _write(paper, heights, random):
    draw, font = ImageDraw.Draw(paper), ImageFont.load_default(paper.width / 45)
    for height in heights:
        words = "".join(random.choice(list("Observer 0869 COQ "), 70))
        draw.text((0.06 * paper.width, height * paper.height), words, 50, font)


def _grainy(picture, random, light=1.0):
    grey = np.asarray(picture) * light + 2.5 * random.standard_normal(picture.size[::-1], dtype=np.float32)
    file = io.BytesIO()
    Image.fromarray(grey.clip(0, 255).astype(np.uint8)).save(file, "JPEG", quality=80)
    return Image.open(file)


def _table(kind, width, height, random):
    def blotches(columns, rows):
        return np.asarray(
            Image.fromarray(random.standard_normal((rows, columns), dtype=np.float32)).resize((width, height))
        )

    y, x = np.ogrid[:height, :width]
    if kind == "wood":
        grey = 120 + 25 * np.sin(y / 5 + 4 * blotches(5, 9)) + 12 * blotches(20, 400)
    elif kind == "cloth":
        grey = 140 + 40 * np.sign(np.sin(x / 14)) + 40 * np.sign(np.sin(y / 14)) + 12 * blotches(500, 500)
    else:
        grey = (30 if kind == "dark" else 225) + 4 * blotches(40, 40)
    return Image.fromarray(grey.clip(0, 255).astype(np.uint8))


def _mug(table, x, y, radius):
    for radii, shade in ((1.04, 90), (1, 235), (0.9, 190), (0.8, 45)):
        ImageDraw.Draw(table).circle((x, y), radii * radius, shade)


def handled(scene, random, table=None):
    """Shrunk, turned, laid on a table beside a mug, and photographed in dim and uneven light."""
    picture, disc = scene
    scale = min(1, random.uniform(650, 1300) / max(picture.size))
    size = round(picture.width * scale), round(picture.height * scale)
    angle = random.uniform(0, 360)
    turned = (
        picture.resize(size, Image.Resampling.LANCZOS)
        .convert("LA")
        .rotate(angle, Image.Resampling.BICUBIC, expand=True)
    )
    margin = round(0.3 * min(size))
    photograph = _table(table or random.choice(TABLES), turned.width + margin + 40, turned.height + 40, random)
    photograph.paste(turned.getchannel("L"), (20, 20), turned.getchannel("A"))
    _mug(photograph, photograph.width - 0.55 * margin, photograph.height * random.uniform(0.2, 0.8), 0.5 * margin)

    off_centre = complex(
        (disc.centre_x / picture.width - 0.5) * size[0], (disc.centre_y / picture.height - 0.5) * size[1]
    )
    centre = complex(20 + turned.width / 2, 20 + turned.height / 2) + off_centre * np.exp(-1j * math.radians(angle))
    light = random.uniform(0.3, 0.9) * np.linspace(1, random.uniform(0.6, 1), photograph.width)
    return Scene(_grainy(photograph, random, light), Disc(centre.real, centre.imag, disc.radius * scale))


def trap(kind, random):
    if kind == "ellipse":
        picture = form(random.choice(["bare", "ticks", "inner", "globe", "photograph"]), random).picture
        squeezed = picture.resize((picture.width, round(picture.height * random.uniform(0.8, 0.98))))
        return handled(Scene(squeezed, Disc(0, 0, 1)), random).picture
    paper = Image.new("L", (800, 1100), 240)
    if kind in ("text", "mug"):
        _write(paper, np.arange(0.05, 0.95, 0.025), random)
    if kind == "mug":
        _mug(paper, 400, 500, random.uniform(100, 300))
    if kind == "plate":
        paper = _table(random.choice(TABLES), 1100, 800, random)
        ImageDraw.Draw(paper).circle((500, 400), random.uniform(200, 350), 240)
    return _grainy(paper, random)
