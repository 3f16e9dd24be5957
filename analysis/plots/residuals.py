"""The residuals of the model instance + algorithm, or instance + setting for a sweep."""

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import NDArray
from scipy import stats

from analysis.plots.canvas import canvas, enclose
from analysis.scoring.scores import Scores, instance_means
from analysis.scoring.tuning import design
from analysis.stats.blocked import additive_residuals

GRID = 150  # points in one cell of this grid cover each other, so one of them is drawn


def residual_quantiles(scores: Scores, ax: Axes | None = None) -> Axes:
    """A normal quantile plot. Normal residuals follow the line.

    Example:
        >>> axes = analysis.plots.residual_quantiles(scores)
    """
    residuals = np.sort(_fit(scores)[1])
    expected = stats.norm.ppf((np.arange(residuals.size) + 0.5) / residuals.size)
    with canvas(scores, ax) as ax:
        ax.axline((0, 0), slope=residuals.std(), color="0.5", linewidth=0.8)
        _dots(scores, ax, expected, residuals)
        ax.set_xlabel("Normal quantile")
    return ax


def residual_spread(scores: Scores, ax: Axes | None = None) -> Axes:
    """Residuals against fitted values. A funnel shows unequal variances.

    Example:
        >>> axes = analysis.plots.residual_spread(scores)
    """
    fitted, residuals = _fit(scores)
    with canvas(scores, ax) as ax:
        ax.axhline(0, color="0.5", linewidth=0.8)
        _dots(scores, ax, fitted, residuals)
        ax.set_xlabel(f"Fitted {scores.measure.name} (%)")
    return ax


def _fit(scores: Scores) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    means = instance_means(design(scores)[0], "entrant").to_numpy()
    residuals = additive_residuals(means)
    return (means - residuals).ravel(), residuals.ravel()


def _dots(scores: Scores, ax: Axes, x: NDArray[np.float64], y: NDArray[np.float64]) -> None:
    """Draws the residuals, except hidden ones. So a vector figure stays small and keeps every outlier."""
    cells = np.column_stack([np.rint(GRID * (v - v.min()) / (np.ptp(v) or 1)) for v in (x, y)])
    shown = np.union1d(np.unique(cells, axis=0, return_index=True)[1], [y.argmin(), y.argmax()])
    ax.plot(x[shown], y[shown], ".", color="#0072B2", markersize=3, markeredgewidth=0)
    ax.set_ylabel(f"Residual (points of {scores.measure.name})")
    enclose(ax.yaxis)
