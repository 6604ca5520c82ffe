"""The command line. Each command imports what it needs, so that --help starts quickly."""

import argparse
import io
import json
import re
import sys
import warnings
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import asdict
from pathlib import Path
from typing import Any

import numpy as np

from . import RULES, AssumptionWarning, Costs, TableWarning, __version__, explain, solve
from .core.text import figure
from .paper import COSTS
from .runs.files import OUT_OF_MEMORY
from .runs.problem import proved_schedule
from .runs.records import schedule_record
from .tables.reader import read_table

# Each is also a parameter of report.ipynb, under the same name.
OPTIONS: dict[str, tuple[Any, Any, str]] = {
    "earliness": (float, COSTS.earliness, "alpha, the cost of a unit of earliness"),
    "tardiness": (float, COSTS.tardiness, "beta, the cost of a unit of tardiness"),
    "due_date": (float, COSTS.due_date, "gamma, the cost of a unit of due date"),
    "completion": (float, COSTS.completion, "delta, the cost of a unit of completion time"),
    "learning": (
        float,
        None,
        "the learning index, negative for learning (default: the table's column, or 0)",
    ),
    "learning_floor": (float, 0.0, "the least value of the learning factor"),
    "min_time": (float, 0.0, "the time below which resources cannot compress a job"),
    "exponent": (float, None, "k; giving it selects the convex model"),
    "encoding": (str, None, "the table's text encoding, if it cannot be detected"),
    "decimal": (str, None, "the table's decimal mark, '.' or ',', if it is ambiguous"),
    "sheet": (str, None, "the worksheet, if several hold a job table"),
    "columns": (dict, None, "which column holds what, such as normal_time=PT; may be repeated"),
}


def main(argv: Sequence[str] | None = None) -> int:
    """Run one command. The exit status is 0, 1 if a point or a check failed, or 2 for bad input."""
    args = _parser().parse_args(argv)
    if isinstance(sys.stdout, io.TextIOWrapper):  # a legacy console must not crash on a job's name
        sys.stdout.reconfigure(errors="backslashreplace")
    with warnings.catch_warnings():
        warnings.showwarning = lambda message, *_, **__: _note(f"schedlib: warning: {message}")
        for category in (AssumptionWarning, TableWarning):
            warnings.simplefilter("always", category)
        try:
            return args.command(args) or 0
        except BrokenPipeError:
            return 0
        except OSError as error:
            cause = f"{error.filename}: {error.strerror}" if error.filename else error
            _note(f"schedlib: error: {cause}")
        except ValueError as error:
            _note(f"schedlib: error: {error}")
        except MemoryError:
            _note(f"schedlib: error: {OUT_OF_MEMORY}")
        except KeyboardInterrupt:
            return 130
    return 2


def _note(message: str) -> None:
    print(message, file=sys.stderr, flush=True)


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="schedlib",
        description="A companion to Wang and Zhao (2012) on single-machine scheduling.",
    )
    parser.add_argument("--version", action="version", version=f"schedlib {__version__}")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")

    def command(name: str, function: Any) -> argparse.ArgumentParser:
        sub = commands.add_parser(
            name, help=function.__doc__, description=function.__doc__, allow_abbrev=False
        )
        sub.set_defaults(command=function)
        sub._negative_number_matcher = re.compile(r"-\.?\d")  # or -1e-2 is taken for an option
        return sub

    def add_out(sub: argparse.ArgumentParser, text: str, default: str | None = None) -> None:
        sub.add_argument(
            "--out", type=Path, default=default, required=not default, metavar="DIR", help=text
        )

    def add_rule(sub: argparse.ArgumentParser) -> None:
        sub.add_argument(
            "--rule", type=str.upper, choices=RULES, default="CON", help="default: CON"
        )

    add_out(command("reproduce", _reproduce), "default: %(default)s", "schedlib-output")
    solving, reporting = command("solve", _solve), command("report", _report)
    for sub in (solving, reporting):
        sub.add_argument("jobs", metavar="JOBS", help="a job table, as text or a workbook")
        add_rule(sub)
        for name, (kind, default, text) in OPTIONS.items():
            text += "" if default is None else f" (default: {default:g})"
            if kind is dict:
                form = "NAME=HEADER_OR_NUMBER"
                sub.add_argument("--column", dest=name, action="append", metavar=form, help=text)
            else:
                flag = f"--{name.replace('_', '-')}"
                sub.add_argument(flag, type=kind, default=default, metavar="X", help=text)
    shown = solving.add_mutually_exclusive_group()
    shown.add_argument("--json", action="store_true", help="print one JSON object")
    shown.add_argument("--explain", action="store_true", help="work a small problem step by step")
    add_out(reporting, "a folder with no report in it yet")

    sweeping = command("sweep", _sweep)
    sweeping.add_argument("file", type=Path, metavar="SWEEP.yaml", help="a notebook and a grid")
    add_out(sweeping, "use the same folder again to resume")
    where = sweeping.add_mutually_exclusive_group()
    where.add_argument("--workers", type=int, default=1, metavar="N", help="points to run at once")
    where.add_argument("--scheduler", metavar="ADDRESS", help="run the points on this Dask cluster")
    sweeping.add_argument(
        "--numbers-only", action="store_true", help="write the summary, and no report of each point"
    )
    command("verify", _verify).add_argument(
        "folder", type=Path, metavar="DIR", help="the folder of a report or of a sweep"
    )

    setting = command("worksheets", _worksheets)
    setting.add_argument("--count", type=int, required=True, metavar="N", help="how many sheets")
    setting.add_argument(
        "--seed", type=int, required=True, metavar="S", help="the same seed gives the same sheets"
    )
    add_out(setting, "a folder with no sheets in it yet")
    add_rule(setting)
    setting.add_argument(
        "--model", choices=("linear", "convex"), default="linear", help="default: linear"
    )
    setting.add_argument("--n-jobs", type=int, default=4, metavar="N", help="default: 4")

    copying = command("notebooks", _notebooks)
    copying.add_argument("folder", type=Path, metavar="DIR", help="files already there are kept")
    copying.add_argument("--without-solutions", action="store_true", help="make a student edition")
    return parser


def _parameters(args: argparse.Namespace) -> dict[str, Any]:
    columns: dict[str, str] = {}
    for choice in args.columns or []:
        name, equals, header = choice.partition("=")
        if not equals or name in columns:
            raise ValueError(f"--column takes NAME=HEADER_OR_NUMBER, once a name; got {choice!r}")
        columns[name] = header
    return {name: getattr(args, name) for name in ("jobs", *OPTIONS)} | {"columns": columns or None}


def _reproduce(args: argparse.Namespace) -> None:
    """Run the series and print its verdict on the paper's example."""
    from .runs.series import reproduce

    verdict = reproduce(args.out, _note)
    _note(f"Executed notebooks and figures are in {args.out}\n")
    print(verdict)


def _solve(args: argparse.Namespace) -> None:
    """Print the optimal schedule for a job table."""
    options = _parameters(args)
    costs = Costs(*(options.pop(rate) for rate in asdict(COSTS)))
    jobs, columns_used = read_table(options.pop("jobs"), **options)
    if np.max(jobs.learning) > 0:
        _note("schedlib: warning: a positive learning index means ageing; learning is negative")
    if args.explain:
        print(columns_used, explain(jobs, costs, args.rule), sep="\n\n")
        return
    best = solve(jobs, costs, args.rule)
    if args.json:
        print(json.dumps(schedule_record(best)))
    else:
        print("Cost rates:", ", ".join(f"{k} {figure(v)}" for k, v in asdict(costs).items()))
        print(columns_used, best.as_text(max_rows=None), sep="\n")


def _report(args: argparse.Namespace) -> None:
    """Write a reproducible report on a job table."""
    from .runs.report import write_report

    if not args.jobs:  # the notebook would turn to its made-up workshop
        raise ValueError("JOBS is empty; name a job table")
    parameters = {"rule": args.rule, **_parameters(args)}
    for warning in proved_schedule(parameters)[1]:  # bad input surfaces before a kernel starts
        _note(f"schedlib: warning: {warning}")
    _note("Running report.ipynb")
    write_report(parameters, args.out)
    print(args.out / "report.html")


def _sweep(args: argparse.Namespace) -> int:
    """Run a notebook over a grid of parameters."""
    from .runs.sweep import run_sweep

    failed = run_sweep(args.file, args.out, _note, args.workers, args.scheduler, args.numbers_only)
    print(args.out / "results.csv")
    if failed:
        _note(f"schedlib: error: {failed} of the points failed; results.csv gives the reasons")
    return min(failed, 1)


def _verify(args: argparse.Namespace) -> int:
    """Check a stored report or sweep, without running a notebook."""
    from .runs.verify import verify

    checks = list(verify(args.folder))
    with suppress(BrokenPipeError):  # a reader that stops early must not turn the status to 0
        print("\n".join(f"{status:8}{text}" for status, text in checks), flush=True)
    return int(any(check.status == "FAILED" for check in checks))


def _worksheets(args: argparse.Namespace) -> None:
    """Write a different problem for each student, and the worked keys."""
    from .runs.worksheets import write_worksheets

    write_worksheets(args.out, args.count, args.seed, args.rule, args.model, args.n_jobs, _note)
    print(f"Wrote {args.count} sheets to {args.out / 'sheets'}, and keys to {args.out / 'keys'}")


def _notebooks(args: argparse.Namespace) -> None:
    """Copy the notebooks and their data into a folder."""
    from .runs.series import copy_notebooks

    written, kept = copy_notebooks(args.folder, solutions=not args.without_solutions)
    for name in kept:
        is_for_students = args.without_solutions and name.endswith(".ipynb")
        risk = ", and may hold solutions" if is_for_students else ""
        _note(f"Kept {args.folder / name}, which differs from this edition{risk}")
    print(f"Wrote {len(written)} files to {args.folder}")
