"""An edit of the five jobs reaches every output of a lesson that has no data of its own."""

import contextlib
import io
import re
from functools import cache
from unittest import mock

import pytest
from lessons import named, runnable, tags, value_of

from schedlib import plots, position_weights, solve

pytestmark = pytest.mark.filterwarnings("ignore::schedlib.AssumptionWarning")

RATES = {"earliness=1, tardiness=2, due_date=0.4": "earliness=4, tardiness=7, due_date=1.5"}
RULE = {'"CON"': '"SLK"'}
SIX_JOBS = {"[8, 12, 9, 20, 15]": "[8, 14, 9, 20, 15, 30]", "8, 20]": "8, 20, 6]"}
ONE_JOB = {"[8, 12, 9, 20, 15]": "[8]", "[15, 10, 14, 8, 20]": "15"}
SAME_RESOURCES = {"[1, 2, 1, 4, 3]": "1.5", "[3, 2, 4, 1, 2]": "2"}
EDITS = {
    ("03", "rates"): RATES,
    ("03", "rule"): RULE,
    ("03", "everything"): RATES | RULE | SIX_JOBS | SAME_RESOURCES,
    ("03", "one job"): ONE_JOB | SAME_RESOURCES,
    ("03", "broken bound"): {"learning=-0.2": "learning=-1"},
    ("hungarian", "everything"): RATES | RULE | SIX_JOBS | SAME_RESOURCES,
    ("hungarian", "one job"): ONE_JOB | SAME_RESOURCES,
    ("hungarian", "broken bound"): {"learning=-0.2": "learning=-1"},
    ("04", "rates"): RATES,
    ("04", "rule"): RULE,
    ("04", "everything"): RATES | RULE | SIX_JOBS | {"exponent=2": "exponent=3"},
    ("04", "one job"): ONE_JOB,
}
#: The figures that do not follow the reader's data, and the words by which the lesson says so.
OWN_DATA = {
    "hungarian_path": "pencil and paper. It has its own data",
    "hungarian_covering_lines": "the two stuck trees of the hand example",
    "04_matching": "This example has its own data",
    "04_v_shape": "This experiment has its own data",
}


@cache
def run(lesson, edit=None):
    """The lesson's names, and each cell's text, run in this process with its data cell edited.

    A figure's text is its name and its alt text, which holds the numbers behind it.
    """

    def show(figure, alt, name=None):
        plots.plt.close(figure)
        print(f"figure {name}: {alt}")

    names, shown = {}, {}
    for cell in runnable(named(lesson)):
        source = cell.source.replace("use_style()", "")
        if source.startswith("five_jobs = "):
            for old, new in EDITS.get((lesson, edit), {}).items():
                assert source.count(old) == 1
                source = source.replace(old, new)
        # These take the time, and hold no name that a reader's data could reach.
        if "exercise" in tags(cell) or re.search(r"v_shapes|sp\.solve|with_weights", source):
            continue
        with (
            mock.patch.object(plots, "show", show),
            contextlib.redirect_stdout(io.StringIO()) as out,
        ):
            value = value_of(source, names)
        names |= {"equation": lambda *_: None, "display": lambda *_: None}
        shown[cell.source] = out.getvalue() + ("" if value is None else repr(value))
    return names, shown


def figures(shown):
    return dict(re.findall(r"(?m)^figure (\w+): (.*)", "\n".join(shown.values())))


@pytest.mark.parametrize("lesson, edit", EDITS)
def test_the_results_and_figures_are_those_of_the_edited_problem(lesson, edit):
    names, shown = run(lesson, edit)
    jobs, costs, rule = names["five_jobs"], names["costs"], names["chosen_rule"]
    least, text, alt = solve(jobs, costs, rule).cost, "".join(shown.values()), figures(shown)
    assert f"solve {least:.3f}" not in "".join(run(lesson)[1].values())
    assert f"solve {least:.3f}" in text
    assert f"{'proved bound' if lesson == 'hungarian' else 'brute force'} {least:.3f}" in text
    weights, second = position_weights(len(jobs), costs, rule), min(1, len(jobs) - 1)
    if lesson == "hungarian":
        assert f"mine {least:.3f}" in text
        assert f"{least:.3f}" in alt["hungarian_reduced_costs"]
    elif lesson == "03":
        assert f"mine {least:.3f}" in text
        assert f"{least:.3f}" in alt["03_assignment"]
        assert f"under {rule}: cost {least:.3f}" in alt["03_optimal_schedule"]
        net_cost = 20 - weights[-1] * jobs.compression_rate[second]
        assert f"position {len(jobs)}: net cost {net_cost:g}." in alt["03_cost_against_resource"]
    else:
        assert f"cost {least:g} =" in text
        workload = jobs.normal_time[second] / (second + 1)
        best = (weights[second] * workload / jobs.resource_cost[second]) ** 0.5
        assert f"cross at {workload:g} units" in alt["04_convex_time"]
        assert f"at {best:.2f}." in alt["04_cost_against_resource"]


@pytest.mark.parametrize("lesson", ["03", "hungarian", "04"])
def test_every_figure_follows_the_data_or_says_that_it_has_its_own(lesson):
    before, after = figures(run(lesson)[1]), figures(run(lesson, "everything")[1])
    unmoved = {name for name in before if before[name] == after[name]}
    assert unmoved == {name for name in OWN_DATA if name.startswith(lesson)}
    prose = "".join(cell.source for cell in named(lesson).cells if cell.cell_type == "markdown")
    assert all(OWN_DATA[name] in prose for name in unmoved)


@pytest.mark.parametrize("lesson", ["03", "hungarian", "04"])
def test_every_output_that_uses_the_five_jobs_follows_them(lesson):
    before, after = run(lesson)[1], run(lesson, "everything")[1]
    following = [source for source in before if "five_" in source and before[source]]
    assert len(following) >= 2
    assert [source for source in following if before[source] == after[source]] == []
