"""Statistics on plain arrays and tables. A value that cannot be computed is missing, never an error."""

ALPHA = 0.05
TIE = 1e-9  # RPDs that differ by less are equal but for rounding


def no_variance(sum_of_squares: float, count: float) -> bool:
    return sum_of_squares <= count * TIE**2
