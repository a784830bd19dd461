"""The ``replication`` command.

Each module here adds one subcommand through its ``register`` function, and imports what does the
work only when that subcommand runs, so that ``--help`` answers at once.
"""

import argparse
import atexit
import gc
import os
import pkgutil
import sys
from collections.abc import Sequence
from importlib import import_module

from replication.cli.read import Parser
from replication.errors import ReplicationError


def count(text: str) -> int:
    """An argument that is a whole number of 1 or more."""
    if not text.isdecimal() or int(text) < 1:
        raise argparse.ArgumentTypeError(f"give a whole number of 1 or more, not {text!r}")
    return int(text)


def collect_seldom() -> None:
    """Spare a short-lived process most garbage collections, which only walk its libraries."""
    gc.set_threshold(200_000)
    atexit.register(gc.freeze)


def main(argv: Sequence[str] | None = None) -> int:
    """Run a subcommand. Bad input ends in a short message and exit status 1."""
    parser = argparse.ArgumentParser(
        prog="replication",
        description="Build the book on electricity-load forecasting, or run its methods on a file.",
    )
    commands = parser.add_subparsers(
        title="commands", metavar="COMMAND", required=True, parser_class=Parser
    )
    for module in pkgutil.iter_modules(__path__, f"{__name__}."):
        import_module(module.name).register(commands)
    args = parser.parse_args(argv)
    if argv is None:  # the process is ours, and not a caller's
        collect_seldom()
    try:
        args.run(args)
        sys.stdout.flush()
    except ReplicationError as error:
        print(f"error: {error}", file=sys.stderr)
        return 1
    except BrokenPipeError:  # as after `| head`: nothing is wrong, and nobody is listening
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except OSError as error:
        where = f"{error.filename}: " if error.filename else ""
        print(f"error: {where}{error.strerror or error}. Check the path.", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        print("Interrupted. Run the command again to carry on.", file=sys.stderr)
        return 130
    return 0
