"""The kernel under all others: it evaluates the whole sequence for each position, and assumes nothing.

The completions are compiled once for each shop and the value once for each objective, and each is called by
its address. So a new shop or objective adds one function, not one for each of its partners.
"""

from typing import Any

from nifsp.choice import Scope
from nifsp.compiled import jit
from nifsp.compiled.calls import address_of, call
from nifsp.compiled.instructions import as_array
from nifsp.compiled.struct import Ints, Struct, StructType
from nifsp.kernel.candidate import candidate_fields, try_each_position
from nifsp.kernel.line import Line, fill_completions, line_fields
from nifsp.objectives.objective import Form
from nifsp.problem.instance import Instance

SCOPE = Scope(Form, fields=("due_dates", "weights"))


class Data(Struct):
    """`JobData` for compiled code."""

    due: Ints
    weight: Ints


class Plain(Line):
    data: Data
    shop_address: int
    objective_address: int


def new_candidate(instance: Instance) -> Plain:
    rule, data = instance.objective_rule, instance.job_data
    return Plain(
        **candidate_fields(instance, StructType(Plain), value, try_each_position, passes=instance.jobs),
        **line_fields(instance),
        data=Data(due=data.due, weight=data.weight),
        shop_address=address_of(run_shop, StructType(Plain, step=instance.shop_rule.step)),
        objective_address=address_of(run_objective, StructType(Plain, objective=rule.value)),
    )


@jit
def value(plain: Plain) -> int:
    call(plain.shop_address, (plain,))
    return call(plain.objective_address, (plain,))


@jit
def run_shop(plain: Plain) -> int:
    fill_completions(plain)
    return 0


@jit
def run_objective(plain: Any) -> int:
    order, completions = as_array(plain.order, plain.length), as_array(plain.by_position, plain.length)
    return int(plain.objective(order, completions, plain.data))
