from pathlib import Path

import pytest

from solver import InputError, read_problem


@pytest.fixture
def data():
    return Path(__file__).parents[1] / "data"


@pytest.fixture
def write(tmp_path):
    def write(content, name="sites.csv"):
        path = tmp_path / name
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    return write


@pytest.fixture
def notices():
    return []


@pytest.fixture
def read(write, notices):
    """Reads a text as a file, collecting the notices."""

    def read(content, name="sites.csv", **options):
        return read_problem(write(content, name), on_notice=notices.append, **options)

    return read


@pytest.fixture
def refusal(read):
    """The message with which a text is refused. It always names a file."""

    def refusal(content, name="sites.csv", **options):
        with pytest.raises(InputError) as caught:
            read(content, name, **options)
        assert str(caught.value).split(": ")[0].count(".") >= 1
        return str(caught.value)

    return refusal
