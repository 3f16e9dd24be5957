"""`variant_of`."""

import json
import re
from pathlib import Path

import pytest

from experiments.planning.config import load_settings
from experiments.planning.contestants import make_contestants
from experiments.planning.design import design_study
from experiments.store.parameters import parameter_notes
from nifsp import InputError, Instance
from tests.studies.helpers import runs_csv, shell, sql, write_study

TUNED = {"viia": {"chosen": {"d_max": 7, "temperature.factor": 4, "temperature.jobs_exponent": 1}}}


def definitions(algorithms, tuned=TUNED):
    settings, folder = load_settings("compare", [("algorithms", list(algorithms)), ("algorithm", algorithms)])
    settings.tuned = "somewhere"
    return {one.name: one.definition for one in make_contestants(settings, folder, [Instance([[1]])], tuned)}


def test_a_variant_has_the_tuned_values_but_for_those_that_it_sets():
    found = definitions(
        {
            "cold": {"variant_of": "viia", "parameters": {"temperature": 0.7}, "kernel": "scalar"},
            "colder": {"variant_of": "cold", "parameters": {"b_max": 1}, "kernel": "vector"},
            "from_neh": {"variant_of": "viia", "base": "ig_iis"},
            "untuned": {"base": "viia"},
        }
    )
    law = {"factor": 4, "jobs_exponent": 1, "machines_exponent": 0}
    assert {
        name: (one["base"], one["kernel"], *map(one["parameters"].get, ("d_max", "b_max", "temperature")))
        for name, one in found.items()
    } == {
        "cold": ("viia", "scalar", 7, 2, 0.7),
        "colder": ("viia", "vector", 7, 1, 0.7),
        "from_neh": ("ig_iis", "vector", 7, 2, law),
        "untuned": ("viia", "vector", 3, 2, 0.7),
    }
    assert found["cold"]["changed"] == {"temperature": 0.7, "kernel": "scalar"}
    assert found["colder"]["changed"] == {"b_max": 1, "kernel": "vector"}
    assert found["from_neh"]["changed"] == {"base": "ig_iis"}
    assert (found["colder"]["tuned"], found["colder"]["tuning"]) == (["d_max"], TUNED["viia"])


def test_a_variant_of_a_function_and_one_that_was_tuned_itself(caplog):
    Path("mine.py").write_text("def mine(instance, rng, budget, a, b): ...")
    algorithms = {
        "mine": {"function": "mine.py:mine", "parameters": {"a": 1, "b": 1}},
        "same": {"variant_of": "mine"},
        "retuned": {"variant_of": "mine"},
    }
    found = definitions(algorithms, {"mine": {"chosen": {"a": 2}}, "retuned": {"chosen": {"b": 3}}})
    assert [one["parameters"] for one in found.values()] == [{"a": 2, "b": 1}] * 2 + [{"a": 1, "b": 3}]
    assert found["same"]["source"] == found["mine"]["source"]
    assert "same is the same as mine" in caplog.text


def test_the_report_is_told_of_a_variant_that_changes_nothing():
    given = ["instances=ta001", "algorithms=[viia,same]", "algorithm.same.variant_of=viia"]
    notes = parameter_notes(design_study("compare", given).header)
    assert list(notes) == ["same is a variant of VIIA, with nothing changed."]


def test_a_variant_of_a_swept_executable_that_does_not_run_itself(nifsp):
    program = shell("echo cmax: $(({x} + {y}))", parameters={"y": 0}, sweep={"x": [19, 17]})
    write_study(
        Path(),
        {"full": program, "less": {"variant_of": "full", "parameters": {"y": 3}}},
        subset={"names": ["a"]},
    )
    nifsp("run", "study.yaml", "algorithms=full", "out=sweep")
    nifsp("run", "study.yaml", "algorithms=less", "tuned=sweep")
    assert runs_csv("out")[0]["makespan"] == "20"
    definition = json.loads(sql("out", "SELECT definition FROM algorithms")[0][0])
    assert (definition["variant_of"], definition["changed"]) == ("full", {"y": 3})


def test_only_the_tuned_values_that_a_study_uses_are_announced(nifsp):
    programs = {name: shell("echo cmax: {x}", sweep={"x": [19, 17]}) for name in ("one", "two", "three")}
    followers = {"less": {"variant_of": "one"}, "same": shell("echo cmax: {x}", tuned_as="two")}
    write_study(Path(), programs | followers, subset={"names": ["a"]})
    nifsp("run", "study.yaml", "algorithms=[one,two,three]", "out=sweep")
    for algorithm, source in [("less", "one"), ("same", "two")]:
        said = nifsp("run", "study.yaml", f"algorithms={algorithm}", "tuned=sweep", "dry_run=true").err
        assert re.findall(r"From sweep, (\w+) takes x=17", said) == [source]


@pytest.mark.parametrize(
    ("algorithms", "cause"),
    [
        ({"a": {"variant_of": "vila"}}, "algorithm.a.variant_of: Unknown algorithm 'vila'"),
        ({"a": {"variant_of": "b"}, "b": {"variant_of": "a"}}, "circle: a, b, a"),
        ({"ig_rs": {"variant_of": "viia"}}, "belongs to a built-in"),
        ({"a": {"variant_of": "viia", "function": "a.py:a"}}, "viia has no `function`"),
        ({"a": {"variant_of": "viia", "parameters": {"d": 1}}}, "Unknown viia parameter 'd'"),
        ({"a": {"base": "viia", "only_if": {"d_max": {"search": "rls"}}}}, "search must be"),
    ],
)
def test_a_bad_variant_is_named(algorithms, cause):
    with pytest.raises(InputError, match=cause):
        definitions(algorithms)
