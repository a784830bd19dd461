"""A public path to :mod:`replication.loads.forecasting`."""

from replication.loads.forecasting import forecast as forecast
