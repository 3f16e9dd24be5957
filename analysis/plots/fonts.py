"""Fonts that can draw a study's names."""

from functools import cache

from matplotlib import font_manager

from analysis.scores import Scores

BASE = "DejaVu Sans"  # ships with matplotlib, so figures look the same everywhere


def fonts_for(scores: Scores) -> tuple[tuple[str, ...], str]:
    """The font families to use, and the characters that no installed font has."""
    text = "".join([str(scores.conditions), *scores.runs["entrant"].unique(), *scores.study.swept])
    return _cover(frozenset(letter for letter in text if letter.isprintable() and not letter.isascii()))


@cache
def _cover(letters: frozenset[str]) -> tuple[tuple[str, ...], str]:
    upright = [
        font
        for font in font_manager.fontManager.ttflist
        if font.style == "normal" and font.weight in (400, "normal") and "Last Resort" not in font.name
    ]
    # TrueType outlines embed best in a PDF, and a sans-serif face goes with the base font.
    upright.sort(key=lambda f: (f.name != BASE, not f.fname.endswith(".ttf"), "Sans" not in f.name, f.name))
    families, missing = [BASE], set(letters)
    for font in upright:
        if not missing:
            break
        try:
            face = font_manager.get_font(font.fname)
        except (OSError, RuntimeError):  # matplotlib's list can outlive a font
            continue
        if drawn := {letter for letter in missing if face.get_char_index(ord(letter))}:
            missing -= drawn
            families.append(font.name)
    return tuple(dict.fromkeys(families)), "".join(sorted(missing))
