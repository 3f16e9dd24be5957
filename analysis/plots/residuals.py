"""The residuals of the model instance + algorithm, or instance + setting for a sweep."""

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import NDArray
from scipy import stats

from analysis.plots.canvas import canvas
from analysis.scores import Scores, instance_means
from analysis.stats.blocked import additive_residuals
from analysis.tuning import design

MOST_POINTS = 600  # keeps a vector figure small
RESIDUAL = "Residual (points of RPD)"


def residual_quantiles(scores: Scores, ax: Axes | None = None) -> Axes:
    """A normal quantile plot. Normal residuals follow the line."""
    residuals = np.sort(_fit(scores)[1])
    expected = stats.norm.ppf((np.arange(residuals.size) + 0.5) / residuals.size)
    # Even steps along the axis keep every point of the tails, and thin out the crowded middle.
    shown = np.unique(np.searchsorted(expected, np.linspace(expected[0], expected[-1], MOST_POINTS)))
    with canvas(scores, ax) as ax:
        ax.axline((0, 0), slope=residuals.std(), color="0.5", linewidth=0.8)
        _dots(ax, expected[shown], residuals[shown])
        ax.set(xlabel="Normal quantile", ylabel=RESIDUAL)
    return ax


def residual_spread(scores: Scores, ax: Axes | None = None) -> Axes:
    """Residuals against fitted values (a sample, if many). A funnel shows unequal variances."""
    fitted, residuals = _fit(scores)
    shown = np.argsort(fitted, kind="stable")[:: -(-fitted.size // MOST_POINTS)]
    with canvas(scores, ax) as ax:
        ax.axhline(0, color="0.5", linewidth=0.8)
        _dots(ax, fitted[shown], residuals[shown])
        ax.set(xlabel="Fitted RPD (%)", ylabel=RESIDUAL)
    return ax


def _fit(scores: Scores) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    means = instance_means(design(scores)[0], "entrant").to_numpy()
    residuals = additive_residuals(means)
    return (means - residuals).ravel(), residuals.ravel()


def _dots(ax: Axes, x: NDArray[np.float64], y: NDArray[np.float64]) -> None:
    ax.plot(x, y, ".", color="#0072B2", markersize=3, markeredgewidth=0)
