"""What the package adds to a user's function: derivatives, the pT search and statuses."""

import numpy as np
import pytest

from mofette import Fluid, Phase, Properties
from mofette.backend.result import Status, flash_batch
from mofette.backend.rows import Evaluator

WEIGHTS = np.array([1.0, 2.0, 5.0])


def brew(p, h, z):
    """Boils at 400 K between h = 1e4 and 2e4, and raises at one pressure."""
    if (p == 666).any():
        raise ArithmeticError("unlucky")
    s = np.clip(h / 1e4 - 1, 0, 1)
    T = 400 + (np.minimum(h, 1e4) - 1e4 + np.maximum(h - 2e4, 0)) / 100
    rho = p * (z**2 @ WEIGHTS)
    gas = Phase(s, np.where(s > 0, 1, np.nan), h, 1e-5, 0.1, z)
    return Properties(np.where(h < 5e4, T, np.nan), [Phase(1 - s, rho, h, 1e-3, 0.6, z), gas])


def ask(X, T=0, function=brew):
    fluid = Fluid(dict.fromkeys("abc", 0.02), function, (1, 1e8), (250, 800))
    X = np.array(X, float).T
    arrays = flash_batch(Evaluator(fluid), X, np.zeros(X.shape[1]) + T, True)
    return arrays["outcome"], arrays["value"], arrays["slope"].reshape(-1, 4, X.shape[1])


@pytest.mark.parametrize("z", [(0.2, 0.3), (0, 0), (1, 0), (0, 1), (0.5, 0.5)])
def test_slopes_by_z_hold_on_the_whole_simplex(z):
    _, _, slope = ask([[1e5, 5e3, *z]])
    by_each = 2e5 * WEIGHTS * [1 - sum(z), *z]
    np.testing.assert_allclose(slope[2, 2:, 0], by_each[1:] - by_each[0], atol=2)


def test_differences_do_not_straddle_a_phase_boundary():
    _, value, slope = ask([[1e5, 1e4 - 1e-3, 0, 0], [1e5, 1e4 + 1e-3, 0, 0]])
    np.testing.assert_allclose(slope[0, 1], [0.01, 0], atol=1e-9)
    np.testing.assert_allclose(slope[1, 1], [0, -1e-4], atol=1e-12)
    assert np.isfinite(value).all()


def test_given_slopes_are_used():
    def with_slopes(p, h, z):
        still = Phase(0, 0, 0, 0, 0, 0)
        slopes = [Properties(j + 7, [still, still]) for j in range(4)]
        return Properties(brew(p, h, z).T, brew(p, h, z).phases, slopes)

    _, _, slope = ask([[1e5, 5e3, 0.1, 0.1]], function=with_slopes)
    assert list(slope[0, :, 0]) == [7, 8, 9, 10]


def test_a_held_temperature_is_found_on_both_sides_of_the_plateau():
    outcome, _, _ = ask([[1e5, np.nan, 0, 0]] * 5, [300, 399.999, 400.001, 650, 750])
    np.testing.assert_allclose(outcome[3, :4], [0, 9999.9, 20000.1, 45000], atol=1e-6)
    assert list(outcome[0]) == [Status.OK] * 4 + [Status.OUT_OF_RANGE]


def test_bad_states_get_a_status_and_harm_no_other(capsys):
    good = [1e5, 1.5e4, 0.1, 0.2]
    bad = [[np.nan, 0, 0, 0], [-1, 0, 0, 0], [1e5, 0, 0.7, 0.7], [1e5, 6e4, 0, 0], [666, 0, 0, 0]]
    outcome, value, slope = ask([*bad, good])
    expected = [Status.BAD_STATE] * 3 + [Status.OUT_OF_RANGE, Status.FAILED, Status.OK]
    assert list(outcome[0]) == expected
    _, alone, alone_slope = ask([good])
    assert (value[:, -1] == alone[:, 0]).all()
    assert (slope[..., -1] == alone_slope[..., 0]).all()
    assert capsys.readouterr().err.count("ArithmeticError: unlucky") == 1
