"""The picture reader: its speed beside plain RapidOCR, and its digits against a PDF's own text.

    python benchmarks/pictures.py speed PICTURE...
    python benchmarks/pictures.py digits FILE.pdf:PAGE,PAGE...

For `speed`, each reader runs once in a new process; imports are timed too. Plain RapidOCR has its
default settings. For `digits`, pages with text are drawn as pictures of several qualities, and
each number read from a picture is compared with the one that the text has in that place.
"""

import argparse
import io
import math
import multiprocessing
import re
import resource
import time
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

NUMBER = re.compile(r"\d+(?:[.,]\d+)?")
# Dots per inch, skew in degrees, blur in pixels, noise in levels of grey, and JPEG quality.
QUALITIES = {
    "clean": (200, 0, 0, 0, 95),
    "scan": (200, 1.3, 0.7, 10, 60),
    "poor": (110, -0.8, 0.5, 8, 45),
}


def gearcat_reads(paths):
    from pipeline.read import read_document

    return sum(len(table.cells) for path in paths for table in read_document(path).tables)


def rapidocr_reads(paths):
    from rapidocr import RapidOCR

    engine = RapidOCR(params={"Global.log_level": "error"})
    return sum(len(engine(path).txts or ()) for path in paths)


def measured(read, paths):
    start = time.perf_counter()
    count = read(paths)
    used = resource.getrusage(resource.RUSAGE_SELF)
    return count, time.perf_counter() - start, used.ru_utime + used.ru_stime, used.ru_maxrss / 1024


def speed(names):
    results = []
    for read in (gearcat_reads, rapidocr_reads):
        with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
            results.append(pool.submit(measured, read, list(map(Path, names))).result())
        count, wall, cpu, peak = results[-1]
        print(f"{read.__name__}: {count} texts, {wall:.1f} s, {cpu:.1f} CPU s, {peak:.0f} MB")
    ours, plain = results
    print(f"gearcat takes {ours[1] / plain[1]:.2f} × the time, {ours[2] / plain[2]:.2f} × the CPU")


def degraded(page, quality):
    """The page as a picture, and a function that takes a place in it back to the page."""
    import numpy as np
    from PIL import Image, ImageFilter

    dpi, skew, blur, noise, jpeg = quality
    image = page.render(scale=dpi / 72, grayscale=True).to_pil().convert("L")
    image = image.rotate(skew, Image.BICUBIC, fillcolor=255).filter(ImageFilter.GaussianBlur(blur))
    grain = np.random.default_rng(0).normal(0, noise, image.size[::-1])
    tones = np.asarray(image) * (0.92 if noise else 1) + grain
    file = io.BytesIO()
    Image.fromarray(tones.clip(0, 255).astype(np.uint8)).save(file, "JPEG", quality=jpeg)
    middle = complex(*image.size) / 2
    turn = complex(math.cos(math.radians(skew)), math.sin(math.radians(skew)))
    return Image.open(file), lambda place: ((place - middle) * turn + middle) * 72 / dpi


def cells_of(items):
    return [cell for item in items if not isinstance(item, str) for cell in item.cells]


def centre(cell):
    return complex(cell.box[0] + cell.box[2], cell.box[1] + cell.box[3]) / 2


def holds(cell, place):
    return cell.box[0] <= place.real <= cell.box[2] and cell.box[1] <= place.imag <= cell.box[3]


def outcomes(truth, read, back):
    """For each number that is read or is in the text: what became of it, and both texts."""
    met = set()
    for cell in (cell for cell in read if NUMBER.fullmatch(cell.printed)):
        there = [other for other in truth if holds(other, back(centre(cell)))]
        same = [
            o
            for o in there
            if cell.printed.replace(",", ".") in o.printed.replace(",", ".").split()
        ]
        met.update(same or there)
        texts = cell.printed, [other.printed for other in there]
        if there:
            yield "doubted" if cell.doubt else "right" if same else "wrong", texts
    for cell in truth:
        if cell not in met and NUMBER.fullmatch(cell.printed):
            yield "not read", (None, [cell.printed])


def digits(names, qualities, verbose):
    import pypdfium2

    from pipeline.read.ocr.page import read_picture
    from pipeline.read.pdf.page import read_page

    for quality in qualities:
        total = Counter()
        for path, _, numbers in (name.rpartition(":") for name in names):
            document = pypdfium2.PdfDocument(path)
            for number in map(int, numbers.split(",")):
                picture, back = degraded(document[number - 1], QUALITIES[quality])
                truth = cells_of(read_page(document, number).items)
                found = list(outcomes(truth, cells_of(read_picture(picture, number)), back))
                total.update(counts := Counter(kind for kind, _ in found))
                if verbose:
                    wrong = [texts for kind, texts in found if kind == "wrong"]
                    print(f"  {Path(path).name}:{number}", dict(counts), wrong, flush=True)
        print(f"{quality}: " + ", ".join(f"{count} {kind}" for kind, count in total.most_common()))


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("measure", choices=("speed", "digits"))
    parser.add_argument("files", nargs="+")
    parser.add_argument("--quality", action="append", choices=QUALITIES)
    parser.add_argument("--verbose", "-v", action="store_true")
    options = parser.parse_args()
    if options.measure == "speed":
        speed(options.files)
    else:
        digits(options.files, options.quality or QUALITIES, options.verbose)
