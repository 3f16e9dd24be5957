"""Convergence and time to target."""

from dataclasses import replace

from matplotlib import figure

from analysis.model.phrases import at_t, label, listed
from analysis.plots.canvas import TWO_COLUMNS, WITH_LEGEND, figure_legend, legend_height
from analysis.plots.over_time import draw_convergence, draw_successes
from analysis.report.exhibits import ADDED, Figure, Place, Section
from analysis.scoring.over_time import Timeline, sample_sizes
from analysis.scoring.ranking import Course
from analysis.scoring.scores import Scores

FEWEST_RUNS = 5  # of each algorithm
TITLE = "Convergence and time to target"
ESTIMATED = (
    " The budget is a count, so the seconds are estimated from each algorithm's mean speed on that size."
)


def time_section(scores: Scores) -> Section:
    section = Section(TITLE, ADDED)
    is_traced = scores.study.anytime is not None or scores.study.checkpoints is not None
    if not is_traced or not (course := Course.of(scores)).entrants:
        section.left_out.append(f"{TITLE}: only the end of each run is known.")
        return section
    whole = Timeline.of(course)
    # All sizes share a panel in seconds only if each algorithm has the same budget on all of them.
    sizes = [] if whole.seconds is not None else [Timeline.of(course, size) for size in sample_sizes(scores)]
    sizes = [one for one in sizes if one.seconds is not None and one.t == whole.t]
    if in_seconds := sizes if whole.seconds is None else [whole]:
        section.items.append(_convergence(in_seconds))
    else:
        section.left_out.append(
            "Convergence against seconds: no size is known to have one budget in seconds."
        )
    if course.by_run:
        section.items.append(_time_to_target([whole, *(list(filter(_has_enough_runs, sizes)) or sizes[-1:])]))
    else:
        section.left_out.append("Time to target: only the mean trace of the replicates is known.")
    return section


def _has_enough_runs(timeline: Timeline) -> bool:
    """Whether a panel has enough runs to show more than its intervals."""
    return len(timeline.runs) >= FEWEST_RUNS * len(timeline.course.entrants)


def _convergence(timelines: list[Timeline]) -> Figure:
    def draw(page: figure.Figure) -> None:
        for index, ax in enumerate(page.subplots(1, len(timelines), squeeze=False)[0]):
            draw_convergence(timelines[index], ax)
            ax.set_ylabel("" if index else ax.get_ylabel())
        figure_legend(page)

    scores = timelines[0].course.scores
    caption = (
        f"The {scores.measure.spelt_out} of the best schedule so far{_at_t(timelines[0])}. A curve begins "
        "when all its runs have a schedule. Two algorithms differ at a share of the budget if their bands do "
        f"not overlap (Tukey's HSD, {scores.confidence}, over {_unit(timelines)}).{_limits(timelines)}"
    )
    size = _size(timelines, len(timelines), 1)
    place = Place.FIRST if all(map(_has_enough_runs, timelines)) else Place.OPEN
    return _for_manuscript(Figure("convergence", "Convergence", caption, size, draw, place), timelines)


def _time_to_target(timelines: list[Timeline]) -> Figure:
    columns, rows = min(len(timelines), 2), (len(timelines) + 1) // 2

    def draw(page: figure.Figure) -> None:
        for index, timeline in enumerate(timelines):
            draw_successes(timeline, timeline.usual_target, ax := page.add_subplot(rows, columns, index + 1))
            ax.set_ylabel("" if index % columns else ax.get_ylabel())
        figure_legend(page)

    scores = timelines[0].course.scores
    caption = (
        f"The share of the runs{_at_t(timelines[0])} that have reached the target (Aiex, Resende and "
        f"Ribeiro, 2007). The target is the lowest {scores.measure.name} of 0, 0.01, 0.02, 0.05, 0.1, ... "
        "percent that at least half of a panel's runs reach. Runs that fail or never reach it stay in the "
        f"count, so a curve may end below 100%. Bands are {scores.confidence} Clopper-Pearson intervals over "
        f"the runs, at each of {timelines[0].deviations.shape[1]} times.{_limits(timelines)}"
    )
    size = _size(timelines, columns, rows)
    return _for_manuscript(Figure("time-to-target", "Time to target", caption, size, draw), timelines)


def _for_manuscript(item: Figure, timelines: list[Timeline]) -> Figure:
    shown = (name for timeline in timelines for name in timeline.runs["instance"].unique())
    return replace(item, conditions=timelines[0].course.scores.conditions.on(shown), manuscript_only=True)


def _size(timelines: list[Timeline], columns: int, rows: int) -> tuple[float, float]:
    height = max(0.5 + 2.2 * rows, legend_height(timelines[0].course.entrants))
    return TWO_COLUMNS if columns > 1 else WITH_LEGEND, height


def _at_t(timeline: Timeline) -> str:
    return f" at {at_t(timeline.t)}" if timeline.t else ""


def _unit(timelines: list[Timeline]) -> str:
    alone = [one.is_over_runs for one in timelines]
    return "runs" if all(alone) else "instances, or the runs of a single one" if any(alone) else "instances"


def _limits(timelines: list[Timeline]) -> str:
    course = timelines[0].course
    text = ""
    if any(one.size for one in timelines):
        text += (
            " A run's time depends on the size n × m, so a panel in seconds has one size: the smallest, the "
            "middle or the largest of those on which some run misses the best known value."
        )
    if any(one.is_counted and one.seconds is not None for one in timelines):
        text += ESTIMATED
    if untraced := [label(name) for name in course.scores.entrants if name not in course.entrants]:
        text += f" Left out, as only the end of their runs is known: {listed(untraced)}."
    return text
