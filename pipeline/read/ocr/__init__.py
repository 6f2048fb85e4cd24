"""Pictures to tables of cells. The libraries of `gearcat[ocr]` are imported only to read one."""

from importlib.util import find_spec

EXTENSIONS = ("png", "jpg", "jpeg", "webp", "tif", "tiff")
INSTALL = "install the extra gearcat[ocr], which reads pictures"


def is_installed() -> bool:
    """Whether pictures can be read."""
    return all(find_spec(name) for name in ("cv2", "onnxruntime", "rapidocr", "shapely"))
