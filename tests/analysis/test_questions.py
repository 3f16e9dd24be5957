"""Tables with two readings are refused with the option for each, and the options leave nothing to guess."""

import re
import shlex

import pandas as pd
import pytest

from analysis import read_study, score
from experiments.cli import main
from nifsp import InputError


def read(tmp_path, text, **options):
    (path := tmp_path / "mine.csv").write_text(text, encoding="utf-8")
    return read_study(path, **options)


def results_of(study):
    """Each algorithm's results in the file's order, under the name of their column."""
    name = "rpd" if "rpd" in study.runs else "makespan"
    return {name: study.runs.groupby("algorithm")[name].agg(list).to_dict()}


def advice_in(error):
    """The keywords for each reading that a refusal offers."""
    readings = []
    for text in re.split(r" or (?=--)", str(error).partition(" Give ")[2].removesuffix(".")):
        if text.startswith("--"):
            words = shlex.split(text)
            readings.append({words[0][2:].replace("column", "columns"): words[1::2]})
    return readings


QUESTIONS = {
    "values and times of small instances": (
        "n,CA,tA,CB,tB\n5,24,0.004,26,0.23\n8,39,0.002,39,0.15\n",
        {"makespan": {"CA": [24, 39], "CB": [26, 39]}},
        {"rpd": {"tA": [0.004, 0.002], "tB": [0.23, 0.15]}},
        {"makespan": {"CA": [24, 39], "CB": [26, 39], "tA": [0.004, 0.002], "tB": [0.23, 0.15]}},
    ),
    "values and times of one size": (
        "instance,CA,tA,CB,tB\na,500,400,520,600\n",
        {"makespan": {"CA": [500], "CB": [520]}},
        {"makespan": {"CA": [500], "CB": [520], "tA": [400], "tB": [600]}},
    ),
    "RPDs and times": (
        "instance,GA,GA_t,SA,SA_t\na,0.5,3.2,0.9,1.1\n",
        {"rpd": {"GA": [0.5], "SA": [0.9]}},
        {"rpd": {"GA": [0.5], "SA": [0.9], "GA_t": [3.2], "SA_t": [1.1]}},
    ),
    "a count beside one algorithm": (
        'instance,"GA, tuned",moves\na,500,90000\n',
        {"makespan": {"moves": [90000]}},
        {"makespan": {"GA, tuned": [500]}},
        {"makespan": {"GA, tuned": [500], "moves": [90000]}},
    ),
    "two unknown words": (
        "instance,algorithm,f,g h\na,GA,500,520\n",
        {"makespan": {"GA": [500]}},
        {"makespan": {"GA": [520]}},
    ),
    "a best value beside another": (
        "name,neh,best_value\na,520,500\n",
        {"makespan": {"mine": [500]}},
        {"makespan": {"neh": [520]}},
    ),
    "a best value that changes from run to run": (
        "name,seed,built,improved,best_value\na,1,530,520,500\na,2,530,525,505\n",
        {"makespan": {"mine": [500, 505]}},
        {"makespan": {"built": [530, 530], "improved": [520, 525]}},
    ),
    "a best value beside RPDs": (
        "name,Best Cmax,GA,SA\na,500,0.5,1.5\nb,600,0.25,2.5\n",
        {"makespan": {"mine": [500, 600]}},
        {"rpd": {"GA": [0.5, 0.25], "SA": [1.5, 2.5]}},
    ),
    "a mean against a best": (
        "instance,NEH,GA avg,SA best\na,530,520,500\n",
        {"makespan": {"NEH": [530], "GA avg": [520]}},
        {"makespan": {"NEH": [530], "SA best": [500]}},
        {"makespan": {"NEH": [530], "GA avg": [520], "SA best": [500]}},
    ),
    "values against RPDs": (
        "instance,GA,SA RPD\na,500,40\n",
        {"makespan": {"GA": [500]}},
        {"rpd": {"SA RPD": [40]}},
    ),
}


@pytest.mark.parametrize("case", QUESTIONS)
def test_each_option_of_a_refusal_leads_to_its_reading(tmp_path, case):
    text, *readings = QUESTIONS[case]
    with pytest.raises(InputError) as refusal:
        read(tmp_path, text)
    assert [results_of(read(tmp_path, text, **options)) for options in advice_in(refusal.value)] == readings


def test_a_count_of_steps_may_be_a_log_a_replicate_or_a_parameter(tmp_path):
    text = "instance,algorithm,generation,makespan\na,GA,1,52\na,GA,2,50\n"
    with pytest.raises(InputError, match="log of progress") as refusal:
        read(tmp_path, text)
    replicated, swept = (read(tmp_path, text, **options) for options in advice_in(refusal.value))
    assert (replicated.swept, replicated.runs["replicate"].tolist()) == ([], [1, 2])
    assert (swept.swept, swept.runs["replicate"].tolist()) == (["generation"], [1, 1])


@pytest.mark.parametrize(
    "text", ["CPU times\ninstance,GA,SA\na,0.5,1.5\n", "instance,GA (s),SA (s)\na,0.5,1.5\n"]
)
def test_seconds_are_not_taken_for_rpds(tmp_path, text):
    with pytest.raises(InputError, match=r"running times.*--rpd"):
        read(tmp_path, text)
    assert read(tmp_path, text, rpd=True).runs["rpd"].tolist() == [0.5, 1.5]


def test_values_are_compared_and_the_seconds_beside_them_are_not(tmp_path):
    study = read(
        tmp_path, "n,CA,tA,CB,tB\n5,54,0.004,56,0.23\n10,179,0.002,179,0.15\n20,318,0.002,322,0.53\n"
    )
    assert results_of(study) == {"makespan": {"CA": [54, 179, 318], "CB": [56, 179, 322]}}
    assert "Not used: 'tA' and 'tB'." in study.notes[-1]


@pytest.mark.parametrize("options", [{}, {"ignore": ["initial_value"]}])
def test_a_start_is_no_result_and_what_follows_from_the_instance_is_not_swept(tmp_path, options):
    text = (
        "name,initial_value,steps_to_best,best_value,seed,temperature\n"
        "a,1400,1500,1297,1,2.06\na,1400,1512,1278,2,2.06\nb,1450,1498,1365,1,2.08\nb,1450,1503,1359,2,2.08\n"
    )
    study = read(tmp_path, text, **options)
    assert (results_of(study), study.swept) == ({"makespan": {"mine": [1297, 1278, 1365, 1359]}}, [])
    assert "several runs" not in " ".join(study.notes)


def test_a_flag_for_optimal_and_a_start_beside_the_value(tmp_path):
    study = read(tmp_path, "name,initial,time,nodes,unused,optimal,value\na,1297,3,18,0,TRUE,1278\n")
    assert study.runs[["makespan", "cpu_seconds"]].to_numpy().tolist() == [[1278, 3]]


@pytest.mark.parametrize(
    "text",
    [
        "instance,algorithm,makespan\na,GA (Avg),50\na,GA (Best),40\na,SA (Avg),52\na,SA (Best),39\n",
        "instance,GA avg,GA best,SA avg,SA best,SA time\na,50,40,52,39,7\n",
        "instance,GA,,SA,\n,Aver.,Best,Aver.,Best\na,50,40,52,39\n",
        "instance,Avg,,Best,\n,GA,SA,GA,SA\na,50,52,40,39\n",
        "instance,GAAvg,GABest,SAAvg,SABest\na,50,40,52,39\n",
        "instance,gaavg,gabest,saavg,sabest\na,50,40,52,39\n",
        "instance,ga_avg,ga_min,sa_mean,sa_best\na,50,40,52,39\n",
    ],
)
def test_means_are_compared_with_means(tmp_path, text):
    assert read(tmp_path, text).runs["makespan"].tolist() == [50, 52]


@pytest.mark.parametrize("pair", ["{0}min,{0}avg", "Best{0},Avg{0}", "{0}best,{0}mean"])
@pytest.mark.parametrize("names", [("P", "Q"), ("GA", "SA"), ("1", "2")])
def test_a_statistic_needs_no_gap_beside_the_name(tmp_path, pair, names):
    study = read(tmp_path, f"instance,{','.join(map(pair.format, names))}\na,500,520,490,530\n")
    assert results_of(study) == {"makespan": {names[0]: [520], names[1]: [530]}}


def test_a_name_that_only_ends_like_a_statistic_or_begins_with_t_is_a_name(tmp_path):
    study = read(tmp_path, "instance,Admin,TS,TA,LS,SA\na,500,520,490,530,510\n")
    assert list(study.runs["algorithm"]) == ["Admin", "TS", "TA", "LS", "SA"]


def test_t_with_a_unit_is_the_time_of_the_algorithm_beside_it(tmp_path):
    study = read(tmp_path, "instance,GA,GA T(s),SA,SA T(s)\na,0.5,3.2,0.9,1.1\n")
    assert study.runs[["rpd", "cpu_seconds"]].to_numpy().tolist() == [[0.5, 3.2], [0.9, 1.1]]


def test_the_best_runs_are_compared_where_one_algorithm_has_no_mean(tmp_path):
    study = read(tmp_path, "instance,GA avg,GA best,SA best\na,50,40,39\n")
    assert results_of(study) == {"makespan": {"GA": [40], "SA": [39]}}


def test_an_average_rpd_goes_before_the_best(tmp_path):
    study = read(tmp_path, "instance,BRPD GA,ARPD GA,BRPD SA,ARPD SA\na,0,1,0.5,2\n")
    assert results_of(study) == {"rpd": {"GA": [1], "SA": [2]}}


def test_a_sequence_is_not_held_against_a_mean(tmp_path):
    assert "sequence" not in read(tmp_path, "instance,best,avg,sequence\na,50,52,2 1\n").runs
    assert "sequence" in read(tmp_path, "instance,best,sequence\na,50,2 1\n").runs


MISLEADING = "algorithm,instance,value,time,n,makespan,seed\n7,BKS,0.25,30,1,9,500\n7,opt,0.5,31,1,9,520\n"
ROLES = {"instance": "algorithm", "algorithm": "instance", "makespan": "seed", "t": "time", "replicate": "n"}


def test_named_columns_have_their_roles_whatever_their_headings_and_cells(tmp_path):
    study = read(tmp_path, MISLEADING, columns=ROLES, swept=["value"])
    assert study.runs[[*ROLES, *study.swept]].to_numpy().tolist() == [
        ["7", "BKS", 500, 30, 1, 0.25],
        ["7", "opt", 520, 31, 1, 0.5],
    ]
    assert study.notes == ["mine.csv: Not used: 'makespan'."]


def test_named_algorithms_are_exactly_those_columns(tmp_path):
    study = read(tmp_path, "method,t,Opt,Avg,GA\na,500,9000,510,1\n", algorithms="t,opt,Avg")
    assert results_of(study) == {"makespan": {"t": [500], "Opt": [9000], "Avg": [510]}}
    assert study.runs["instance"].unique().tolist() == ["a"]


def test_columns_without_a_header_go_by_number(tmp_path):
    with pytest.raises(InputError, match="no header") as refusal:
        read(tmp_path, text := "a,3,50\nb,4,60\n")
    columns = shlex.split(str(refusal.value).partition("as in ")[2].removesuffix("."))[1::2]
    assert results_of(read(tmp_path, text, columns=columns)) == {"makespan": {"mine": [50, 60]}}


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"columns": {"result": "GA"}}, "Unknown role 'result'"),
        ({"columns": {"value": "TS"}}, "no column 'TS'. Its headings"),
        ({"columns": {"value": "GA", "t": "GA"}}, "named for both value and t"),
        ({"columns": {"value": "GA", "rpd": "SA"}}, "both rpd and value"),
        ({"columns": {"value": "GA"}, "algorithms": ["SA"]}, "both algorithms and value"),
        ({"columns": {"algorithm": "GA"}, "algorithms": ["SA"]}, "both algorithm and algorithms"),
        ({"columns": {"makespan": "GA"}, "objective": "flowtime"}, "'GA' is no total flowtime"),
        ({"algorithms": ["note"]}, "line 2: the result of note 'new' is not a number"),
    ],
)
def test_options_that_cannot_be_followed(tmp_path, options, cause):
    with pytest.raises(InputError, match=cause):
        score(read(tmp_path, "instance,GA,SA,note\na,50,52,new\n", **options))


def test_the_command_takes_the_options(tmp_path):
    (path := tmp_path / "mine.csv").write_text("A,B,C,D,E\n1,500,x,520,9\n")
    assert not main(["report", str(path), "--column", "instance=C", "--algorithms", "B,D", "--swept", "E"])
    assert pd.read_csv(tmp_path / "report" / "table4.csv")["avg"].unique().tolist() == [0, 4]
    assert main(["report", str(tmp_path), "--column", "instance=C"]) == 2
