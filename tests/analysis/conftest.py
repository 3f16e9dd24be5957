import pytest

from analysis import Study, summarise_traces, write_report
from benchmarks.measure import SEVEN
from benchmarks.synthetic import ladder, make_runs, make_traces


@pytest.fixture(scope="session")
def compare_study():
    runs = make_runs(ladder(SEVEN), instances=50, replicates=2)
    return Study(
        runs,
        name="compare",
        scale="fast",
        instance_set="ruiz_like",
        stand_in=True,
        lower_bounds=(runs.groupby("instance")["makespan"].min() - 3).to_dict(),
        fingerprints={name: f"{index:032x}" for index, name in enumerate(runs["instance"].unique())},
        anytime=summarise_traces(runs, make_traces(runs)),
        details={"CPU": "a test CPU"},
        config="seed: 1\nout: ${oc.env:HOME}\n",
    )


@pytest.fixture(scope="session")
def compare_report(compare_study, tmp_path_factory, print_quality):
    with print_quality():
        return write_report(compare_study, tmp_path_factory.mktemp("compare"))
