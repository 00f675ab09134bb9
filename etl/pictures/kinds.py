"""What kind of picture a file is, by its first bytes."""

import re

JPEG, PNG, TIFF, PDF, HEIC = "JPEG", "PNG", "TIFF", "PDF", "HEIC"
READ = (JPEG, PNG, TIFF, PDF)
_SIGNATURES = {
    JPEG: rb"\xff\xd8\xff",
    PNG: rb"\x89PNG\r\n",
    TIFF: rb"II[*+]\x00|MM\x00[*+]",
    PDF: rb"(?:\xef\xbb\xbf)?\s*%PDF-",
    "AVIF": rb"\x00...ftypavi[fs]",
    HEIC: rb"\x00...ftyp(?:hei[cxms]|hev[cx]|m[is]f1)",
    "WebP": rb"RIFF....WEBP",
    "GIF": rb"GIF8[79]a",
    "BMP": rb"BM....\x00{4}",
}
_ENDING = re.compile(r"\.(?:jpe?g|jpe|jfif|png|tiff?|pdf|hei[cf]|avif|webp|gif|bmp)$", re.IGNORECASE)


def kind_of(first_bytes: bytes) -> str | None:
    return next((kind for kind, signature in _SIGNATURES.items() if re.match(signature, first_bytes, re.DOTALL)), None)


def is_picture(name: str, first_bytes: bytes) -> bool:
    """Whether the file is meant as a picture, by its name or its first 16 bytes. It may still be refused, as HEIC is."""
    return kind_of(first_bytes) is not None or _ENDING.search(name) is not None


def without_ending(name: str) -> str:
    return _ENDING.sub("", name)
