from replication import methods
from replication.methods.adapters import TowardsLastYear, Weekdays
from tests.methods.cases import Case

CONTRACT = [
    Case(TowardsLastYear(methods.SeasonalNaive(1)), step="1D", train=400),
    Case(Weekdays(methods.SeasonalNaive(1)), step="B", train=60, stride=3),
]
