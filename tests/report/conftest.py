import pytest
from filelock import FileLock
from reportlab.platypus import SimpleDocTemplate, Table

from tests.report.pages import RATINGS
from tests.support import gearcat


@pytest.fixture(scope="session")
def small(tmp_path_factory, worker_id):
    """The invented catalog as text and as a PDF, refreshed once. Copy it before changing it."""
    base = tmp_path_factory.getbasetemp()
    folder = (base if worker_id == "master" else base.parent) / "small-report"
    with FileLock(f"{folder}.lock"):
        if not folder.exists():
            for name in ("typed", "drawn"):
                (folder / "raw" / name).mkdir(parents=True)
            lines = ["## Ratings", "", *map("\t".join, RATINGS), ""]
            (folder / "raw/typed/catalog.txt").write_text("\n".join(lines), "utf-8")
            table = Table(RATINGS, style=[("GRID", (0, 0), (-1, -1), 0.5, "black")])
            SimpleDocTemplate(str(folder / "raw/drawn/catalog.pdf")).build([table])
            result = gearcat("refresh", "--workspace", folder)
            assert result.returncode == 0, result.stderr
    return folder
