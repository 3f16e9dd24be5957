"""The report as one HTML page that needs no other file."""

from base64 import b64encode
from collections.abc import Mapping
from dataclasses import replace
from functools import cache

from jinja2 import Environment, PackageLoader, StrictUndefined, Template

from analysis.paper.verdicts import Verdict
from analysis.report.exhibits import PROTOCOL, Best, Figure, Front, Place, Section, answer_of, exhibits_of


def html_page(front: Front, sections: list[Section], drawings: Mapping[str, bytes]) -> str:
    """The page's HTML. `drawings` holds each figure's SVG image, by its name."""
    answer = answer_of(sections)
    first = [item for item in exhibits_of(sections) if item.place == Place.FIRST]
    rest = [
        replace(
            section,
            findings=[finding for finding in section.findings if finding not in answer],
            items=[item for item in section.items if isinstance(item, str) or item.place != Place.FIRST],
        )
        for section in sections
        if section.title != PROTOCOL
    ]
    return _template().render(
        Place=Place,
        front=front,
        answer=answer,
        first=first,
        sections=[section for section in rest if section.findings or section.items],
        of_protocol=exhibits_of([section for section in sections if section.title == PROTOCOL]),
        left_out=[note for section in sections for note in section.left_out],
        has_manuscript=bool(exhibits_of(sections)),
        embedded=lambda figure: b64encode(drawings[figure.name]).decode(),
    )


@cache
def _template() -> Template:
    environment = Environment(
        loader=PackageLoader("analysis.report"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    for kind in (Best, Figure, Verdict):
        environment.tests[kind.__name__] = lambda item, kind=kind: isinstance(item, kind)
    return environment.get_template("index.html")
