from PIL import Image

from etl.geometry.sheet import Disc


def find(picture: Image.Image, width: int) -> tuple[Disc | None, bool]:
    return None, False
