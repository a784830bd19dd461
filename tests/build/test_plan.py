import pytest

from replication.build.plan import plan
from replication.cli import main


def keys(data="auto", **settings):
    return {job.name: job.key for job in plan([], data, settings)}


@pytest.mark.parametrize(
    ("file", "stale"),
    [
        ("notebooks/two.py", {"two"}),
        ("data/published/one/table1.csv", {"one"}),
        ("data/bundled/b.csv", {"one", "two"}),
        ("book/index.md", set()),
    ],
)
def test_a_change_outdates_just_the_chapters_that_depend_on_it(project, file, stale):
    before = keys()
    (project / file).write_text((project / file).read_text() + "\n# changed\n")
    assert {name for name, key in keys().items() if key != before[name]} == stale


def test_parameters_and_the_data_tier_are_part_of_the_key(project):
    assert keys("auto") == keys("sources")
    assert keys("bundled")["one"] != keys()["one"] != keys(quick="true")["one"]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["three"], "Choose from one, two"),
        (["-p", "fast", "true"], "Choose from label, options, quick"),
        (["-p", "quick", "very"], "takes a value like False"),
        (["--data", "sources"], "Missing: a.csv"),
    ],
)
def test_a_bad_request_is_refused_before_anything_runs(project, capsys, arguments, message):
    (project / "sources" / "a.csv").unlink()
    assert main(["build", "--out", str(project / "out"), *arguments]) == 1
    assert message in capsys.readouterr().err
    assert not (project / "out").exists()
