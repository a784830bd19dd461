"""``replication build``"""

import argparse
import signal
from pathlib import Path

from replication.cli import count


def register(commands: argparse._SubParsersAction) -> None:
    parser = commands.add_parser(
        "build",
        help="run the notebooks and build the book",
        description="Run the chapters that have changed, then write DIR/html and DIR/results.",
    )
    add = parser.add_argument
    add("chapters", nargs="*", metavar="CHAPTER", help="run only these (default: all)")
    add(
        "--data",
        choices=["auto", "bundled", "sources"],
        default="auto",
        help="auto takes a chapter's source data where it is present (default)",
    )
    add("--out", type=Path, default=Path("_build"), metavar="DIR", help="default: _build")
    add("--jobs", type=count, metavar="N", help="cores to use (default: all)")
    add(
        "-p",
        "--parameter",
        nargs=2,
        action="append",
        default=[],
        metavar=("NAME", "VALUE"),
        help="set a notebook parameter, such as -p quick true or -p load_file grid.csv",
    )
    add("--pdf", action="store_true", help="also print the book to DIR/book.pdf")
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> None:
    from replication.build.pipeline import build

    signal.signal(signal.SIGTERM, signal.default_int_handler)  # so the kernels are stopped too
    print(build(args.chapters, args.data, args.out, args.jobs, dict(args.parameter), args.pdf))
