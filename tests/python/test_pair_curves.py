"""Curves of pairs, and the order, from Python."""

from fractions import Fraction

import numpy as np
import pytest

import htseries

DIMER = {"spins": ["1/2", "1/2"], "bonds": [{"from": 0, "to": 1, "coupling": "q"}], "positions": [[0], [1]]}


def test_places_come_before_temperatures():
    dimer, t = htseries.run(DIMER, order=2, progress=False), np.array([0.3, 1, 2])
    both = 1 / (np.exp(1 / t) + 3) - 1 / 4
    q = np.linspace(0, 1, 8).reshape(2, 4, 1)
    value, error = dimer.eval("structure-factor", t, q=q, couplings={"q": 1})
    assert value == pytest.approx(1 / 4 + both * np.cos(2 * np.pi * q)) and error.shape == (2, 4, 3)
    assert dimer.eval("correlation", t, pair=[(0, 1), (1, 1)], Q=1).value == pytest.approx(np.array([both, [0.25] * 3]))
    assert dimer.eval("structure-factor", 1, powder=[np.pi], Q=1).value == pytest.approx([1 / 4])
    assert dimer.eval("chi", t, q=1).value == pytest.approx((1 / 4 + both) / t)
    assert dimer.poles(q=1).q is None


def test_the_order_is_found():
    found = htseries.load("simple_cubic").poles(J1="100 K")
    assert found.q == (0.5, 0.5, 0.5) and found.critical_temperature.value == pytest.approx(94.6, rel=0.01)
    square = htseries.load("square")
    lengths = square.poles(J1=1, q="1/2,1/2", temperatures=[0.01, 1000]).correlation_length
    assert np.isnan(lengths.value[0]).all() and lengths.value[1] == pytest.approx([4000**-0.5] * 2, rel=0.01)
    assert square.eval("chi-q", 1, q=(Fraction(1, 2), 0.5), J1=1).value == pytest.approx(0.799, abs=0.004)


@pytest.mark.parametrize(
    ("quantity", "arguments", "message"),
    [
        ("chi-q", {}, "'q'"),
        ("chi", {"q": (0, 0)}, "no wave vector"),
        ("chi-q", {"q": "1/0,0"}, "not a wave vector"),
        ("chi-q", {"q": []}, "not a wave vector"),
        ("chi-q", {"q": (0, np.nan)}, "from -1000 to 1000"),
        ("response", {"pair": (0, 0, 0.5, 0)}, "not two sites"),
        ("response", {"pair": (0, 0, 1)}, "takes 4 numbers"),
    ],
)
def test_bad_places_are_refused(quantity, arguments, message):
    with pytest.raises(htseries.InputError, match=message):
        htseries.load("square").eval(quantity, 1, J1=1, **arguments)
