import pytest

from replication import datasets, series
from replication.errors import ReplicationError


@pytest.fixture
def read(tmp_path):
    """Write text or bytes to a file with no telling name, and read it."""

    def run(content, **options):
        path = tmp_path / "export"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        reading = datasets.read(path, **options)
        assert series.check(reading.load).equals(reading.actual.fillna(reading.load))
        assert str(tmp_path) not in "".join(reading.notes)
        return reading

    return run


@pytest.fixture
def refusal(read):
    """The message with which a file is refused."""

    def run(content, **options):
        with pytest.raises(ReplicationError) as caught:
            read(content, **options)
        return str(caught.value)

    return run
