"""``replication handout``"""

import argparse
from pathlib import Path


def register(commands: argparse._SubParsersAction) -> None:
    parser = commands.add_parser(
        "handout",
        help="copy the notebooks without their solutions",
        description="Write each chapter to DIR as a notebook with a blank cell for each answer.",
    )
    parser.add_argument(
        "--out", type=Path, default=Path("handout"), metavar="DIR", help="default: handout"
    )
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> None:
    from replication.build.handout import handout

    print(handout(args.out))
