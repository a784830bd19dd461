import numpy as np
import pytest
from statsmodels.tsa.seasonal import MSTL

from replication.numerics import stl


@pytest.mark.parametrize(
    ("n", "periods"),
    [
        (1344, (24, 168)),
        (611, (24, 168)),
        (2688, (48, 336)),
        (56, (7,)),
        (23, (7,)),
        (280, (7,)),
        (6, (2,)),
        (4000, (2,)),
        (300, (3, 12, 52)),
    ],
)
def test_every_column_is_split_as_statsmodels_splits_it(n, periods):
    values = np.random.default_rng(0).normal(size=(n, 2)).cumsum(axis=0) + 100
    jump = periods[0] // 2
    parts = np.array(stl.seasonal_parts(values, periods, jump))
    for column in range(2):
        options = {"seasonal_deg": 0, "trend_jump": jump, "low_pass_jump": jump, "inner_iter": 2}
        peer = MSTL(values[:, column], periods=periods, stl_kwargs=options).fit()
        np.testing.assert_allclose(parts[:, :, column].T, peer.seasonal.reshape(n, -1), atol=1e-8)
