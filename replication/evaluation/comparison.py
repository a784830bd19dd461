"""A public path to :mod:`replication.loads.comparison`."""

from replication.loads.comparison import Comparison as Comparison
from replication.loads.comparison import compare as compare
