"""What a planner gives and gets: an order of jobs, a timetable and a Gantt chart."""

from typing import TYPE_CHECKING

from nifsp.lazy import on_first_use

if TYPE_CHECKING:
    from nifsp.shopfloor.clock import Clock
    from nifsp.shopfloor.export import check_outputs, write_timetable
    from nifsp.shopfloor.gantt import write_gantt
    from nifsp.shopfloor.kept_jobs import EarlierPlan
    from nifsp.shopfloor.orders import order_text, read_order
    from nifsp.shopfloor.plan import Plan, shop_text
    from nifsp.shopfloor.replanning import Start, read_start

__all__ = [
    "Clock",
    "EarlierPlan",
    "Plan",
    "Start",
    "check_outputs",
    "order_text",
    "read_order",
    "read_start",
    "shop_text",
    "write_gantt",
    "write_timetable",
]

__getattr__ = on_first_use(
    __name__,
    {
        "clock": ("Clock",),
        "export": ("check_outputs", "write_timetable"),
        "gantt": ("write_gantt",),
        "kept_jobs": ("EarlierPlan",),
        "orders": ("order_text", "read_order"),
        "plan": ("Plan", "shop_text"),
        "replanning": ("Start", "read_start"),
    },
)
