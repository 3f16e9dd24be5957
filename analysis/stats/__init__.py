"""Statistics on plain arrays and tables. A value that cannot be computed is missing, never an error."""

from nifsp.errors import InputError

ALPHA = 0.05  # the usual level of a test
LOWEST_ALPHA, HIGHEST_ALPHA = 0.001, 0.5  # a p is shown to three decimals
TIE = 1e-9  # RPDs that differ by less are equal but for rounding
DECIMALS = 9  # means that agree this far are tied, whatever the order in which they were summed


def no_variance(sum_of_squares: float, count: float) -> bool:
    return sum_of_squares <= count * TIE**2


def check_alpha(alpha: object) -> None:
    if not (isinstance(alpha, float) and LOWEST_ALPHA <= alpha <= HIGHEST_ALPHA):
        raise InputError(
            f"alpha is the level of the tests, from {LOWEST_ALPHA} to {HIGHEST_ALPHA}, "
            f"and cannot be {alpha!r}. For 99% intervals it is 0.01."
        )
