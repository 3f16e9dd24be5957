import gzip
import io
import json
import sys
from dataclasses import replace

import pandas as pd
import pytest

from analysis import Study, read_study, save_study, score, tables
from benchmarks.synthetic import TUNING, make_runs
from experiments.cli import main
from nifsp import InputError
from nifsp.algorithms.catalog import ALGORITHMS
from tests.analysis.helpers import report_text

HEADER = "instance,algorithm,t,replicate,makespan"
PLAIN = f"{HEADER}\n001,viia,20,1,1000\n001,Müller,20,1,1012.5\n"
SIBLINGS = {
    "plain": PLAIN.encode(),
    "compressed": gzip.compress(PLAIN.encode()),
    "Excel's": PLAIN.replace("\n", "\r\n").encode("utf-8-sig"),
    "tabs in UTF-16": PLAIN.replace(",", "\t").encode("utf-16"),
    "German": PLAIN.replace(",", ";").replace("1012.5", "1.012,5").encode("cp1252"),
    "a title, blank rows and a total": f"My results\n\n{PLAIN}\nMean,,,,1006.25\n".encode(),
    "two files joined": PLAIN.replace("1000\n", f"1000\n{HEADER}\n").encode(),
    "other names": "Cmax,Rep,T,Method,Problem\n1000,1,20,VIIA,001\n1012.5,1,20,Müller,001\n".encode(),
    "a row of units": PLAIN.replace(HEADER, f"{HEADER}\n,,ms,#,time units").encode(),
    "units in brackets": PLAIN.replace(HEADER, f"{HEADER}\n[-],[-],[ms],[-],[min]").encode(),
    "units in the header": PLAIN.replace("t,replicate,makespan", "t (ms),replicate,Cmax [h]").encode(),
    "an index column": f",{HEADER}\n0,001,viia,20,1,1000\n1,001,Müller,20,1,1012.5\n".encode(),
}


def read(tmp_path, content):
    (path := tmp_path / "mine.csv").write_bytes(content if isinstance(content, bytes) else content.encode())
    return read_study(path)


@pytest.mark.parametrize("kind", SIBLINGS)
def test_runs_as_people_save_them(tmp_path, kind):
    runs = score(read(tmp_path, SIBLINGS[kind])).runs
    assert runs[["instance", "algorithm", "t", "rpd"]].to_numpy().tolist() == [
        ["001", "viia", 20, 0],
        ["001", "Müller", 20, 1.25],
    ]


def test_runs_and_best_known_values_from_workbooks(tmp_path):
    read(tmp_path, PLAIN).runs.to_excel(tmp_path / "runs.xlsx", index=False, startrow=2)
    pd.DataFrame({"Instance": ["001"], "Best known": [800], "LB": [700]}).to_excel(tmp_path / "known.xlsx")
    scores = score(read_study(tmp_path / "runs.xlsx"), tmp_path / "known.xlsx")
    assert scores.runs["rpd"].tolist() == [25, 26.5625]
    assert scores.bests["lower_bound"].tolist() == [700]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "empty"),
        (f"{HEADER}\n", "no rows"),
        (f"{HEADER},makespan\nx,a,1,1,5,6\n", "two columns are named 'makespan'"),
        (f"{HEADER}\nx,a,20,1,5\nx,a,20,2,5o\n", "line 3: the makespan '5o' is not a number"),
        (f"{HEADER}\nx,a,ms,no,5\n", "line 2: the t 'ms' is not a number"),
        (f"{HEADER}\nx,a,20,1,-5\n", "line 2: the makespan is negative"),
        (f"{HEADER}\nx,a,20,1,1e999\n", "line 2: the makespan is negative or too large"),
        (f"{HEADER}\nx,a,20,1,5\nx,a,20,1,6\n", "line 3: an earlier row has the same"),
        (f"{HEADER}\nx,a,20,1,5\n,a,20,2,6\n", "line 3: the instance is empty"),
        (f"{HEADER}\nx,a,20,1,5\nx,,20,2,6\n", "line 3: the algorithm is empty"),
        (f"{HEADER}\nx,a,20,1,5\nx,a,20,2,6,5\n", "line 3: 6 cells under 5 headings"),
    ],
)
def test_a_bad_file_is_refused_with_its_line(tmp_path, content, cause):
    with pytest.raises(InputError, match=cause):
        read(tmp_path, content)


def test_a_missing_file_or_folder_of_runs(tmp_path):
    with pytest.raises(InputError, match=r"absent\.csv"):
        read_study(tmp_path / "absent.csv")
    with pytest.raises(InputError, match="has neither"):
        read_study(tmp_path)


def test_an_assumption_of_the_reader_is_told(tmp_path):
    study = read(tmp_path, f"{HEADER}\nx,a,20,1,1.234\n".replace(",", ";"))
    assert study.notes == ["mine.csv: Assumed that 1.234 means 1234; --decimal '.' reads it as 1.234."]
    assert read_study(tmp_path / "mine.csv", decimal=".").runs["makespan"].tolist() == [1.234]


def test_cpu_time_in_another_unit_is_converted(tmp_path):
    study = read(tmp_path, f"{HEADER},cpu_seconds\n,,,,min,ms\nx,a,20,1,5,250\n")
    assert study.runs["cpu_seconds"].tolist() == [0.25]


@pytest.mark.parametrize(
    "other", ["MÜ IG", "Mü IG.", "Mü  IG", "MüIG", "Mu\u0308\u00a0IG", "Mü \uff29\uff27"]
)
def test_two_spellings_are_one_name(tmp_path, other):
    study = read(tmp_path, f"{HEADER}\nta1,Mü IG,20,1,100\nta1,Mü IG,20,2,100\nTA1,{other},20,3,106\n")
    assert tables.arpd(score(study))[["algorithm", "arpd"]].to_numpy().tolist() == [["Mü IG", 2]]
    assert study.notes[-1] == "mine.csv: Taken for spellings of one instance: 'ta1' / 'TA1'."


def test_like_names_that_each_have_the_same_run_stay_apart_with_a_note(tmp_path):
    scores = score(read(tmp_path, f"{HEADER}\nx,viia,20,1,100\nx,VIIA,20,1,101\n"))
    assert scores.entrants == ["viia", "VIIA (2)"]
    assert "different algorithms, though their names are nearly the same: 'viia' / 'VIIA'" in scores.notes[0]


def test_every_built_in_algorithm_keeps_its_name(tmp_path):
    rows = "".join(f"x,{name},20,1,100\n" for name in ALGORITHMS)
    assert score(read(tmp_path, f"{HEADER}\n{rows}")).entrants == list(ALGORITHMS)


def test_statuses_from_elsewhere(tmp_path):
    study = read(
        tmp_path, f"{HEADER},status\nx,a,20,1,5,Optimal\nx,a,20,2,1,ERROR\nx,a,20,3,NA,\nx,a,20,4,6\n"
    )
    assert score(study).runs["makespan"].tolist() == [5, 6]
    assert "'optimal'" in study.notes[0]


def test_an_instance_named_like_a_total_is_an_instance(tmp_path):
    assert len(read(tmp_path, f"{HEADER}\nmean,a,20,1,5\nx,a,20,1,6\n").runs) == 2


def test_swept_columns_are_found_and_measurements_are_not(tmp_path):
    runs = make_runs(
        {"viia": 0}, swept={"removed": [1, 2], **dict(reversed(TUNING.items()))}, t=[10], instances=3
    )
    runs = runs.assign(iterations=range(len(runs)), host=[f"node{index % 2}" for index in range(len(runs))])
    study = read(tmp_path, runs.rename(columns={"temperature": "T"}).to_csv(index=False))
    assert study.swept == ["d_max", "b_max", "temperature", "removed"]


def test_a_saved_study_gives_the_same_report(compare_study, tmp_path):
    save_study(compare_study, tmp_path)
    again = read_study(tmp_path)
    assert report_text(again) == report_text(compare_study)
    assert (again.config, again.fingerprints) == (compare_study.config, compare_study.fingerprints)
    pd.testing.assert_frame_equal(tables.anytime(score(again)), tables.anytime(score(compare_study)))
    save_study(replace(compare_study, anytime=None), tmp_path)
    assert read_study(tmp_path).anytime is None


def test_saving_keeps_names_levels_and_seeds(tmp_path):
    runs = make_runs({"=cmd()": 0, "#1": 0}, swept={"on": [False, True], "rate": [0.125, 1.5]}, instances=2)
    runs = runs.assign(seed=2**63 - 1 - runs.index)
    save_study(Study(runs, swept=["on", "rate"]), tmp_path)
    columns = ["algorithm", "on", "rate", "seed"]
    assert read_study(tmp_path).runs[columns].to_numpy().tolist() == runs[columns].to_numpy().tolist()


@pytest.mark.parametrize(
    "facts", ["{", "[]", {"format": 99}, {"format": 1, "runs": 1}, {"format": 1, "notes": [1]}]
)
def test_damaged_facts_are_refused(tmp_path, facts):
    save_study(read(tmp_path, PLAIN), tmp_path)
    (tmp_path / "study.json").write_text(facts if isinstance(facts, str) else json.dumps(facts))
    with pytest.raises(InputError, match=r"study\.json"):
        read_study(tmp_path)


def test_a_name_that_the_locale_lacks_is_printed_in_escapes(tmp_path, monkeypatch):
    read(tmp_path, PLAIN)
    monkeypatch.setattr(sys, "stdout", io.TextIOWrapper(printed := io.BytesIO(), "ascii", write_through=True))
    assert not main(["report", str(tmp_path / "mine.csv")])
    assert rb"M\xfcller" in printed.getvalue()
