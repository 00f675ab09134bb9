"""Finding the disc: on real sheets and photographs, on the same after rough handling, and on made-up forms."""

import csv
import time
from collections import Counter
from collections.abc import Iterable, Iterator

import numpy as np
from PIL import Image
from scipy import ndimage

from benchmarks.harness import DATA, Figure
from etl.geometry.sheet import Disc
from etl.pictures import discs, pages
from tests.etl.pictures import scenes

_SCANS = DATA / "scans"
_HANDLINGS, _FORMS, _TRAPS = 3, 6, 8


def measure() -> Iterator[Figure]:
    random = np.random.default_rng(1)
    real = list(_real())
    yield from _figures("Real, as they are", real, most_unsure=0)
    handled = (scenes.handled(scene, random) for scene in real for _ in range(_HANDLINGS))
    yield from _figures("Real, on a table", handled)
    for name, kinds in (("Plain forms", scenes.PLAIN), ("Forms that leave a doubt", scenes.DOUBTFUL)):
        forms = [scenes.form(kind, random) for kind in kinds for _ in range(_FORMS)]
        yield from _figures(name, forms)
        yield from _figures(f"{name}, on a table", (scenes.handled(form, random) for form in forms))
    traps = [
        discs.find(trap := scenes.trap(kind, random), trap.width)[1] for kind in scenes.TRAPS for _ in range(_TRAPS)
    ]
    yield Figure(f"Called sure, of {len(traps)} pictures with no true circle", sum(traps), "", 0)

    files = sorted(_SCANS.glob("*/*.jpg"))
    start = time.perf_counter()
    for file in files:
        pages(file.read_bytes())
    yield Figure("Decoding, screen copy and disc, a real file", (time.perf_counter() - start) / len(files), "s", 1)


def _real() -> Iterator[scenes.Scene]:
    with (_SCANS / "sheets.csv").open() as table:
        for row in csv.DictReader(table):
            disc = Disc(float(row["centre_x"]), float(row["centre_y"]), float(row["radius"]))
            yield scenes.Scene(Image.open(_SCANS / row["file"]).convert("L"), disc)
    for file in sorted(_SCANS.glob("photographs/*.jpg")):
        picture = Image.open(file).convert("L")
        yield scenes.Scene(picture, _bright_area(np.asarray(picture)))


def _bright_area(grey: np.ndarray) -> Disc:
    """A photograph's limb by another method: the area and centre of what is a quarter as bright as the middle."""
    middle = len(grey) // 2, len(grey[0]) // 2
    areas, _ = ndimage.label(ndimage.binary_fill_holes(grey > grey[middle] / 4))
    y, x = np.nonzero(areas == areas[middle])
    return Disc(x.mean() + 0.5, y.mean() + 0.5, np.sqrt(len(x) / np.pi))


def _figures(name: str, pictures: Iterable[scenes.Scene], most_unsure: int | None = None) -> Iterator[Figure]:
    verdicts = Counter(map(scenes.verdict, pictures))
    total = verdicts.total()
    yield Figure(f"{name}: not sure, of {total}", verdicts["unsure"], "", most_unsure)
    yield Figure(f"{name}: sure, but over 0.5 % off", verdicts["wrong"], "", 0)
