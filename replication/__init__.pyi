from . import datasets as datasets
from . import methods as methods
from .errors import ReplicationError as ReplicationError
from .evaluation.backtesting import backtest as backtest
from .loads.comparison import compare as compare
from .loads.forecasting import forecast as forecast
