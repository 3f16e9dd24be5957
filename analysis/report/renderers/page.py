"""The report as one HTML page that needs no other file."""

from base64 import b64encode
from collections.abc import Mapping

from jinja2 import Environment, PackageLoader, StrictUndefined

from analysis.paper.verdicts import Verdict
from analysis.report.exhibits import Best, Figure, Place, Section
from analysis.report.protocol import caveats, definition, protocol
from analysis.scoring.scores import Scores


def html_page(scores: Scores, sections: list[Section], files: Mapping[str, bytes]) -> str:
    """Takes the figures from the SVG images among `files`."""
    environment = Environment(
        loader=PackageLoader("analysis.report"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    for kind in (Best, Figure, Verdict):
        environment.tests[kind.__name__] = lambda item, kind=kind: isinstance(item, kind)
    return environment.get_template("index.html").render(
        Place=Place,
        study=scores.study,
        measure=definition(scores),
        left_out=[note for section in sections for note in section.left_out],
        source=str(scores.conditions),
        caveats=caveats(scores),
        findings=[finding for section in sections for finding in section.findings],
        sections=[section for section in sections if section.items],
        protocol=protocol(scores),
        embedded=lambda figure: b64encode(files[f"{figure.name}.svg"]).decode(),
    )
