"""Any text as LaTeX that compiles without a package, in pdfLaTeX too."""
# ruff: noqa: RUF001

from unicodedata import combining, name, normalize

from analysis.model.phrases import printable, with_math

# TeX names a Greek letter as Unicode does, with these exceptions.
GREEK = {letter: name(letter).split()[-1].lower() for letter in "αβγδζηθικμνξπρστυχψω"}
GREEK |= {"ε": "varepsilon", "λ": "lambda", "ς": "varsigma", "φ": "varphi", "Λ": "Lambda"}
GREEK |= {letter: name(letter).split()[-1].title() for letter in "ΓΔΘΞΠΣΥΦΨΩ"}
LIKE_LATIN = dict(
    zip("ΑΒΕΖΗΙΚΜΝΟΡΤΧο", "ABEZHIKMNOPTXo", strict=True)
)  # TeX has no names for these Greek ones
SIGNS = {"≤": "leq", "≥": "geq", "≠": "neq", "≈": "approx", "∞": "infty"}
# pdfLaTeX knows these letters, but stops at them in its default font encoding.
T1_SYMBOLS = {
    **dict(zip("ÐðÞþĐđŊŋ", ["DH", "dh", "TH", "th", "DJ", "dj", "NG", "ng"], strict=True)),
    **dict(zip("«»‹›", ["guillemotleft", "guillemotright", "guilsinglleft", "guilsinglright"], strict=True)),
    **{"‚": "quotesinglbase", "„": "quotedblbase"},
}
WITH_OGONEK = dict(zip("ĄąĘęĮįŲųǪǫ˛", "AaEeIiUuOo ", strict=True))
ESCAPES = {
    **{letter: f"$\\{command}$" for letter, command in (GREEK | SIGNS).items()},
    **LIKE_LATIN,
    **{letter: rf"\UseTextSymbol{{T1}}{{\{command}}}" for letter, command in T1_SYMBOLS.items()},
    **{letter: rf"\UseTextAccent{{T1}}{{\k}}{{{base}}}" for letter, base in WITH_OGONEK.items()},
    **{letter: "\\" + letter for letter in "&%$#_{}"},
    **{letter: "{" + letter + "}" for letter in "[]*"},  # would be read as an argument of \\
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "`": r"\textasciigrave{}",
    '"': r"\texttt{\char34}",
    "−": "$-$",
    "–": r"\textendash{}",
    "×": r"$\times$",
    "†": r"$^\dagger$",
    "²": "$^2$",
    "“": "``",
    "”": "''",
}
DEFINITION = r"\expandafter\providecommand\csname u8:\detokenize{%s}\endcsname{%s}%%"


def escape(text: str) -> str:
    return with_math(printable(normalize("NFC", text)), _as_text)


def stand_ins(latex: str) -> list[str]:
    """Lines that tell pdfLaTeX what to print for each letter that the document has no font for.

    The text keeps its letters, so XeLaTeX, or pdfLaTeX with a package for their script, prints them.
    """
    if not (letters := sorted(letter for letter in set(latex) if not letter.isascii())):
        return []
    return [
        r"\ifdefined\CJKfamily\else % Stand-ins for letters that pdfLaTeX may lack.",
        *(DEFINITION % (letter, _stand_in(letter)) for letter in letters),
        r"\fi",
    ]


def _stand_in(letter: str) -> str:
    """The letter without its accents, or else its number in Unicode."""
    bare = _as_text("".join(part for part in normalize("NFKD", letter) if not combining(part)))
    return bare if bare.isascii() else rf"{{\tiny[U+{ord(letter):04X}]}}"


def _as_text(text: str) -> str:
    return "".join(ESCAPES.get(letter, letter) for letter in text).replace("--", "-{}-{}")
