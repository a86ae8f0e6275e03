import pytest

from tests.formats.support import Reader


@pytest.fixture
def read(tmp_path):
    return Reader(tmp_path)
