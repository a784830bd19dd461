"""A public path to the file reader, which lives in :mod:`replication.loads`."""

from replication.loads.prepare import Reading as Reading
from replication.loads.reader import read as read
