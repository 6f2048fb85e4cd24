import shutil

import pytest

from tests.operations.tiny import publish, write_catalog


@pytest.fixture(scope="session")
def tiny_original(tmp_path_factory):
    root = tmp_path_factory.mktemp("tiny")
    write_catalog(root, "a")
    write_catalog(root, "b", torque=200)
    publish(root)
    return root


@pytest.fixture
def root(tiny_original, tmp_path):
    """A copy of a refreshed workspace with the catalogs a and b, at an awkward path."""
    return shutil.copytree(tiny_original, tmp_path / 'it\'s "減速機" [x]*? %41 k=v')
