"""Each internal of Numba that nifsp/compiled/ relies on, so that a failure names the one that has changed.

nifsp is imported inside the tests, since a missing internal would otherwise hide them all.
"""

import ast
import time
from pathlib import Path
from pkgutil import resolve_name

import numpy as np
import pytest

FOLDER = Path(__file__).parents[2] / "nifsp" / "compiled"
IMPORTED = {
    f"{node.module}.{alias.name}"
    for file in FOLDER.glob("*.py")
    for node in ast.walk(ast.parse(file.read_text(encoding="utf-8")))
    if isinstance(node, ast.ImportFrom) and node.module.startswith("numba.")
    for alias in node.names
}
CALLED_OR_OVERRIDDEN = """
    caching.NullCache.load_overload caching.NullCache.save_overload serialize.dumps
    compiler.CompileResult._reduce compiler.CompileResult._rebuild compiler.Compiler.compile_extra
    codegen.JITCPUCodegen.magic_tuple codegen.JITCodeLibrary.has_dynamic_globals
    codegen.JITCodeLibrary._optimize_final_module codegen.JITCodeLibrary._finalize_final_module
    codegen.JITCodeLibrary._ensure_finalized codegen.JITCodeLibrary.get_pointer_to_function
    dispatcher.Dispatcher.get_call_template types.CompileResultWAP types.unliteral
    cgutils.alloca_once cgutils.get_or_insert_function cgutils.pack_array cgutils.unpack_tuple
    cgutils.true_bit cgutils.make_anonymous_struct dispatcher.Dispatcher.get_overload
    codegen.JITCodeLibrary._optimize_functions codegen.JITCodeLibrary._finalize_dynamic_globals
    codegen.JITCodeLibrary.serialize_using_object_code codegen.JITCodeLibrary.serialize_using_bitcode
    runtime.rtsys.initialize runtime.context.NRTContext.incref
    codegen.JITCPUCodegen._function_pass_manager codegen.JITCPUCodegen.unserialize_library
    compiler.Compiler.define_pipelines typing.Context.resolve_value_type types.Function.get_call_type
    base.BaseContext.subtarget base.BaseContext.get_abi_sizeof
"""


@pytest.mark.parametrize(
    "name", [*sorted(IMPORTED), *(f"numba.core.{one}" for one in CALLED_OR_OVERRIDDEN.split())]
)
def test_it_is_there(name):
    assert resolve_name(name) is not None


@pytest.fixture
def jit(tmp_path, monkeypatch):
    """With an empty cache."""
    from nifsp.compiled import cache, jit

    monkeypatch.setattr(cache, "cache_folder", lambda: tmp_path)
    return jit


def test_dispatcher_cache_takes_a_compile_result_reduced_and_rebuilt(jit):
    def twice(x):
        return 2 * x

    first, second = jit(twice), jit(twice)
    assert (first(3), second(4), len(first.stats.cache_misses), len(second.stats.cache_hits)) == (6, 8, 1, 1)


def test_get_call_template_compiles_once_for_all_constants(jit):
    callee = jit(lambda x: x + 1)
    assert jit(lambda: callee(1) + callee(x=2))() == 5
    assert (callee.signatures, len(callee.get_overload.__self__.signatures)) == ([], 1)


@pytest.mark.parametrize("inline", [False, True])
def test_a_callee_is_cached_as_bitcode_and_linked_from_there(jit, inline):
    def twice(x):
        return 2 * x

    first, second = jit(inline=inline)(twice), jit(inline=inline)(twice)
    assert (jit(lambda x: first(x) + 1)(3), jit(lambda x: second(x) + 2)(3)) == (7, 8)
    assert len(second.get_overload.__self__.stats.cache_hits) == 1


def test_min_max_and_int_need_no_function_of_their_own(jit):
    from numba.core.event import install_recorder

    def mixed(a, b):
        return min(a, b), max(a, 0, -a), max(a, 9.5), int(b), int(a < b), int(a)

    with install_recorder("numba:compile") as recorder:
        assert jit(mixed)(-7, -2.75) == mixed(-7, -2.75)
    assert {event.data["dispatcher"].py_func for _, event in recorder.buffer} == {mixed}


def test_a_callee_is_compiled_again_only_for_a_function_that_it_reaches(jit):
    from nifsp.compiled.struct import Struct, StructType

    class Base(Struct):
        number: int

    class Wider(Base):
        other: int

    @jit(inline=True)
    def read(struct: Base):
        return struct.number

    @jit(inline=True)
    def stepped(struct: Base):
        return struct.step(read(struct))

    @jit(inline=True)
    def indirect(struct: Base):
        return stepped(struct)

    entry, steps = jit(lambda struct: indirect(struct)), (lambda x: x + 1, lambda x: 2 * x)
    kinds = [StructType(layout, step=step) for layout in (Base, Wider) for step in steps]
    assert [entry.compile((kind,))(Wider(number=5)) for kind in kinds] == [6, 10, 6, 10]
    assert [len(one.signatures) for one in (read, stepped, indirect)] == [1, 2, 2]


def test_jit_code_library_can_be_left_for_linking_only(jit):
    helper = jit(inline=True)(lambda x: x * x)
    assert jit(lambda x: helper(x) + 1)(7) == 50
    assert type(helper.overloads[helper.signatures[0]].library).__name__ == "_ForLinkingOnly"


def test_the_nrt_option_forbids_allocation_and_populate_array_needs_none(jit):
    from nifsp.compiled.instructions import as_array
    from nifsp.compiled.struct import Ints, Struct

    class Row(Struct):
        numbers: Ints

    with pytest.raises(Exception, match="NRT"):
        jit(lambda: np.zeros(3).sum())()
    assert jit(lambda row: as_array(row.numbers, 2)[-1])(Row(numbers=np.array([5, 6, 7]))) == 6


def test_compile_result_wap_gives_an_address_with_the_calling_convention_of_c(jit):
    from nifsp.compiled.calls import address_of, call

    address = address_of(jit(lambda a, b: a - b), int, int)
    assert jit(lambda at, a, b: call(at, (a, b)))(address, 9, 4) == 5


def test_the_compiler_lock_event_tells_of_compiling(jit):
    from nifsp.compiled.calls import Compilations

    function, told = jit(lambda x: x), []
    with Compilations(lambda: told.append("begin"), lambda: told.append("finish")).listening():
        function(1)
        while_compiling = list(told)
        function(2)
    assert told == while_compiling
    assert told[-2:] == ["begin", "finish"]


def test_intrinsic_takes_the_signature_of_its_definition(jit):
    from nifsp.compiled.instructions import count_bits, cpu_nanoseconds, lowest_bit

    read = jit(lambda bits: (lowest_bit(bits), count_bits(bits), cpu_nanoseconds()))
    read(1)
    before, found, after = time.process_time_ns(), read(0b101100), time.process_time_ns()
    assert found[:2] == (2, 3)
    assert before <= found[2] <= after


def test_numba_type_attribute_unbox_and_register_model_carry_structs_and_lanes(jit):
    from nifsp.compiled.lanes import LanesType, aligned_rows, highest, total
    from nifsp.compiled.struct import Rows, Struct, StructType

    class Table(Struct):
        rows: Rows

    lanes = LanesType(16, 16, saturating=True)
    table = Table(rows=aligned_rows(2, lanes))
    table.rows[:] = np.arange(16), np.arange(16)[::-1]
    function = jit(lambda table: total(highest(table.rows[0], table.rows[1]) + table.rows[0]))
    assert function.compile((StructType(Table, lanes),))(table) == 2 * sum(range(8, 16)) + sum(range(16))
    assert jit(lambda table: 1)(table) == 1
