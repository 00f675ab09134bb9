"""Decode a file's pages: upright, in 8-bit grey or colour, and no larger than a screen copy.

This runs in the child process.
"""

import io
import math
import warnings
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pypdfium2 as pdfium
from PIL import ExifTags, Image, ImageOps

from etl import limits
from etl.errors import UnreadableError
from etl.pictures import kinds
from etl.wording.reading.pictures import Pictures

SCREEN_SIDE = 3600  # A4 at 300 dots an inch stays whole.
_QUALITY = 85
_POINTS_AN_INCH, _DOTS_AN_INCH = 72, 300
_LEAST_SHARE_OF_A_PAGE = 0.25  # A smaller picture in a PDF is a logo, not the scan.
_SUBFILE_TYPE, _IS_A_THUMBNAIL = 254, 1

Image.MAX_IMAGE_PIXELS = None  # Our own limit is checked before a page is decoded.


class Upright(NamedTuple):
    picture: Image.Image
    width: int
    height: int
    """The width and height are the original's. The `picture` may be smaller."""


def upright_pages(data: bytes) -> Iterator[Upright]:
    kind = kinds.kind_of(data)
    try:
        yield from _of_a_pdf(data) if kind == kinds.PDF else _of_a_picture(data, str(kind))
    except UnreadableError:
        raise
    except Exception as error:  # Each decoder has many kinds of its own, and all mean the same here.
        is_locked = getattr(error, "err_code", None) in (pdfium.raw.FPDF_ERR_PASSWORD, pdfium.raw.FPDF_ERR_SECURITY)
        raise UnreadableError(Pictures.ENCRYPTED() if is_locked else Pictures.DAMAGED()) from None


def screen_copy(picture: Image.Image) -> bytes:
    picture.info.clear()  # Pillow would copy a comment from it.
    copy = io.BytesIO()
    picture.save(copy, "JPEG", quality=_QUALITY)
    return copy.getvalue()


def _check_pages(count: int) -> None:
    if count > limits.SCAN_PAGES:
        raise UnreadableError(Pictures.TOO_MANY_PAGES(limit=limits.SCAN_PAGES))


def _check_pixels(width: int, height: int) -> None:
    if width * height > limits.SCAN_PIXELS:
        raise UnreadableError(Pictures.TOO_MANY_PIXELS(millions=limits.SCAN_PIXELS // 1_000_000))


def _on_screen(width: int, height: int) -> tuple[int, int]:
    scale = min(1, SCREEN_SIDE / max(width, height))
    return max(1, round(width * scale)), max(1, round(height * scale))


def _of_a_picture(data: bytes, kind: str) -> Iterator[Upright]:
    file = Image.open(io.BytesIO(data), formats=[kind])
    if kind != kinds.TIFF:  # A phone's JPEG may hold further pictures, such as a map of depth. They are no pages.
        _check_pixels(*file.size)
        yield _upright(file)
        return
    with warnings.catch_warnings():  # Of a TIFF that is cut off, Pillow only warns, and leaves out the last pages.
        warnings.filterwarnings("error", "Corrupt EXIF|Truncated File")
        frames = _frames(file)
    for frame in frames:
        file.seek(frame)
        yield _upright(file)


def _frames(tiff: Image.Image) -> list[int]:
    """The numbers of a TIFF's frames that are pages, not thumbnails.

    All are held against the limits before any is decoded.
    """
    frames: list[int] = []
    for frame in range(2 * limits.SCAN_PAGES + 1):  # Each page may have a thumbnail.
        try:
            tiff.seek(frame)
        except EOFError:
            return frames or [0]
        _check_pixels(*tiff.size)
        if not tiff.getexif().get(_SUBFILE_TYPE, 0) & _IS_A_THUMBNAIL:
            frames.append(frame)
        _check_pages(len(frames))
    raise UnreadableError(Pictures.TOO_MANY_PAGES(limit=limits.SCAN_PAGES))


def _upright(file: Image.Image) -> Upright:
    if file.format == kinds.TIFF:
        file.load()  # This turns it upright, and drops its orientation.
    width, height = file.size
    size = _on_screen(width, height)
    file.draft(None, size)
    picture = _in_eight_bits(file).resize(size, Image.Resampling.BICUBIC, reducing_gap=2)
    orientation = _orientation(file)
    picture.info.clear()
    picture.getexif()[ExifTags.Base.Orientation] = orientation
    ImageOps.exif_transpose(picture, in_place=True)
    lies_on_its_side = orientation in (5, 6, 7, 8)
    return Upright(picture, height, width) if lies_on_its_side else Upright(picture, width, height)


def _orientation(file: Image.Image) -> int:
    try:
        return int(file.getexif().get(ExifTags.Base.Orientation, 1))
    except (SyntaxError, ValueError, TypeError):  # Viewers, too, show a picture with damaged EXIF as it is stored.
        return 1


def _in_eight_bits(picture: Image.Image) -> Image.Image:
    if picture.mode.startswith(("I", "F")):  # Cameras fill 12 or 14 of the 16 bits, so the brightest becomes white.
        values = np.nan_to_num(np.array(picture, dtype=np.float32), copy=False, posinf=0, neginf=0)
        values *= 255 / (values.max() or 1)
        return Image.fromarray(values.clip(0, 255, out=values).astype(np.uint8))
    if picture.has_transparency_data:
        paper, ink = Image.new("RGB", picture.size, "white"), picture.convert("RGBA")
        paper.paste(ink, mask=ink)
        return paper
    mode = "L" if picture.mode in ("1", "L") else "RGB"
    return picture if picture.mode == mode else picture.convert(mode)


def _of_a_pdf(data: bytes) -> Iterator[Upright]:
    if b"%%EOF" not in data.rstrip(b"\0")[-2048:]:  # PDFium would mend it, and show the missing pages as blank.
        raise UnreadableError(Pictures.DAMAGED())
    with pdfium.PdfDocument(data) as document:
        _check_pages(len(document))
        sizes = [_size_in_pixels(page) for page in _each_page(document)]
        for page, (width, height) in zip(_each_page(document), sizes, strict=True):
            yield Upright(_rendered(page, *_on_screen(width, height)), width, height)


def _each_page(document: pdfium.PdfDocument) -> Iterator[pdfium.PdfPage]:
    for page in document:
        yield page
        page.close()


def _size_in_pixels(page: pdfium.PdfPage) -> tuple[int, int]:
    """A PDF page's size at the resolution of the finest scan on it. Some scanners lay a fine picture over a coarse one."""
    width, height = page.get_size()
    scales = []
    for picture in page.get_objects([pdfium.raw.FPDF_PAGEOBJ_IMAGE]):
        columns, rows = picture.get_px_size()
        _check_pixels(columns, rows)
        area = _area_on_the_page(picture)
        if area >= _LEAST_SHARE_OF_A_PAGE * width * height:
            scales.append(math.sqrt(columns * rows / area))
    scale = max(scales, default=min(_DOTS_AN_INCH / _POINTS_AN_INCH, SCREEN_SIDE / max(width, height)))
    size = max(1, round(width * scale)), max(1, round(height * scale))
    _check_pixels(*size)
    return size


def _area_on_the_page(part: pdfium.PdfObject | None) -> float:
    """A picture is a unit square, stretched by its own matrix and by those of the forms that hold it."""
    area = 1.0
    while part is not None:
        matrix = part.get_matrix()
        area *= abs(matrix.a * matrix.d - matrix.b * matrix.c)
        part = part.container
    return area


def _rendered(page: pdfium.PdfPage, width: int, height: int) -> Image.Image:
    scale = min(width / page.get_width(), height / page.get_height()) * (1 - 1e-9)  # PDFium rounds its size up.
    picture: Image.Image = page.render(scale=scale).to_pil().convert("RGB")
    return picture.resize((width, height))
