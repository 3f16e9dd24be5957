"""Which sections a study gets."""

from analysis.report.exhibits import Section
from analysis.report.sections.bests import bests_section
from analysis.report.sections.claims import claims_section
from analysis.report.sections.comparison import comparison_section, starts_section
from analysis.report.sections.details import anytime_section, sizes_section
from analysis.report.sections.evidence import evidence_section
from analysis.report.sections.tuning import tuning_sections
from analysis.scores import Scores
from nifsp.algorithms.catalog import ALGORITHMS


def sections_of(scores: Scores) -> list[Section]:
    if scores.runs.empty:
        return [Section("", findings=["No runs can be compared, so there are no tables or figures."])]
    algorithms = scores.runs["algorithm"].unique()
    sections = tuning_sections(scores) if scores.sweeps else []
    if len(algorithms) > 1 or not scores.sweeps:
        if all(name in ALGORITHMS and ALGORITHMS[name].constructive for name in algorithms):
            sections += [starts_section(scores), evidence_section(scores), sizes_section(scores)]
        else:
            sections += [
                comparison_section(scores),
                evidence_section(scores),
                sizes_section(scores),
                anytime_section(scores),
            ]
    return [*sections, bests_section(scores), claims_section(scores)]
