"""A figure as images: with its conditions drawn in, and without them for a manuscript."""

import warnings
from io import BytesIO
from typing import Any

import numpy as np
from matplotlib import figure
from matplotlib.image import imsave
from matplotlib.transforms import Bbox
from numpy.typing import NDArray

from analysis.plots.canvas import DPI, footnote, save_as, styled
from analysis.report.exhibits import Figure
from analysis.scoring.scores import Scores

Images = dict[str, bytes]  # by suffix


def images(scores: Scores, item: Figure) -> tuple[Images, Images]:
    with styled(scores), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        page = figure.Figure(item.size, layout="constrained")
        item.draw(page)
        conditions = footnote(page, str(item.conditions))
        page.draw_without_rendering()
        page.set_layout_engine(None)  # lay out once, not again for each format
        above = Bbox([[0, conditions.get_window_extent().y1 / page.dpi], item.size])
        whole = {kind: _image(page, kind) for kind in ("pdf", "svg")}
        # Drawing takes most of a report's time, so both bitmaps come from one.
        width = int(item.size[0] * DPI + 1e-6)
        pixels = np.frombuffer(_image(page, "rgba"), np.uint8).reshape(-1, width, 4)
        conditions.set_visible(False)
        bare = {"pdf": _image(page, "pdf", bbox_inches=above)}
    return whole | {"png": _png(pixels)}, bare | {"png": _png(pixels[: int(above.height * DPI)])}


def _png(pixels: NDArray[np.uint8]) -> bytes:
    imsave(buffer := BytesIO(), pixels, format="png", dpi=DPI, origin="upper")
    return buffer.getvalue()


def _image(page: figure.Figure, kind: str, **options: Any) -> bytes:
    save_as(page, buffer := BytesIO(), kind, **options)
    return buffer.getvalue()
