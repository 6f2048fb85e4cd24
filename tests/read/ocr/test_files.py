"""Opening picture files, and refusing them."""

import struct
import subprocess
import sys
import zlib

import numpy as np
import pytest
from PIL import Image

from pipeline.errors import CatalogError
from pipeline.read import limits, read_document
from pipeline.read.ocr.files import load_page
from tests.read.ocr.pictures import needs_ocr, saved
from tests.support import ROOT

GRAIN = Image.fromarray(np.random.default_rng(0).integers(256, size=(80, 80), dtype=np.uint8))
CAPPED = """
import pathlib, resource, sys
resource.setrlimit(resource.RLIMIT_DATA, (400_000_000, 400_000_000))
from pipeline.errors import CatalogError
from pipeline.read import read_document
for name in sys.argv[1:]:
    try:
        read_document(pathlib.Path(name))
    except CatalogError as error:
        print(error)
"""


def claiming(path, side):
    """A small PNG whose header claims a vast picture."""
    data = bytearray(saved(GRAIN, path).read_bytes())
    data[16:24] = struct.pack(">II", side, side)
    data[29:33] = struct.pack(">I", zlib.crc32(data[12:29]))
    path.write_bytes(data)
    return path


@pytest.mark.skipif(sys.platform != "linux", reason="the memory cap is Linux's")
def test_a_vast_picture_is_refused_under_a_memory_cap(tmp_path):
    paths = [claiming(tmp_path / f"{side}.png", side) for side in (8_000, 12_000, 900_000)]
    command = [sys.executable, "-c", CAPPED, *paths]
    said = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, check=True).stdout
    assert said.count("more than 50,000,000 pixels") == 3


def test_too_many_pages_are_refused(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "PICTURED_PAGES", 2)
    path = saved(GRAIN, tmp_path / "a.tiff", save_all=True, append_images=[GRAIN] * 2)
    with pytest.raises(CatalogError, match=r"a\.tiff: it has more than 2 pages"):
        read_document(path)


@needs_ocr
@pytest.mark.parametrize("extension", ["png", "jpg", "webp", "tif"])
@pytest.mark.parametrize("kept", [20, 2000])
def test_a_picture_that_is_cut_short_is_refused(tmp_path, extension, kept):
    path = saved(GRAIN, tmp_path / f"a.{extension}")
    path.write_bytes(path.read_bytes()[:kept])
    with pytest.raises(CatalogError, match=rf"a\.{extension}: it is damaged.*get a new copy"):
        read_document(path)


def test_another_format_under_a_pictures_name_is_named(tmp_path):
    (path := tmp_path / "a.png").write_bytes(b"%PDF-1.4\n")
    with pytest.raises(CatalogError, match=r"it is a PDF, though it is named \.png"):
        read_document(path)


def test_without_the_extra_the_message_names_it(tmp_path, monkeypatch):
    monkeypatch.setattr("pipeline.read.ocr.is_installed", lambda: False)
    with pytest.raises(CatalogError, match=r"a picture; install the extra gearcat\[ocr\]"):
        read_document(saved(GRAIN, tmp_path / "a.png"))


def test_a_clear_ground_is_white_and_deep_tones_are_scaled(tmp_path):
    clear = saved(Image.new("RGBA", (2, 1), (0, 0, 0, 0)), tmp_path / "a.png")
    deep = saved(Image.fromarray(np.array([[13107, 65535]], np.uint16)), tmp_path / "a.tif")
    assert np.asarray(load_page(clear, 1, "L")).tolist() == [[255, 255]]
    assert np.asarray(load_page(deep, 1, "L"))[0].tolist() == pytest.approx([51, 255], abs=1)


@needs_ocr
def test_opencv_needs_no_display_library():
    import cv2

    (line,) = (line for line in cv2.getBuildInformation().splitlines() if "GUI:" in line)
    assert line.split() == ["GUI:", "NONE"]
