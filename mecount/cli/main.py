"""The entry point: choose the command, and turn its failures into messages and exit statuses."""

from __future__ import annotations

import argparse
import sys
from collections.abc import Sequence

from mecount.cli import census, classes, count, plan, summaries
from mecount.cli.messages import INTERRUPTED, TOO_LARGE, complain, report
from mecount.cli.progress import status_line
from mecount.cli.streams import safe_streams
from mecount.errors import InputError, SelfCheckError, TooLargeError
from mecount.runtime.compile_lock import cancel_compilation
from mecount.version import __version__

_EPILOG = """\
examples:
  mecount count alarm.edges            the number of classes with this skeleton
  mecount plan alarm.edges             what that would cost
  mecount count pc.txt --require 'A->B' --json
  mecount sample alarm.edges -k 5 --seed 1
  printf 'a b\\nb c\\n' | mecount count -

exit status: 0 done, 2 bad input, 3 too large, 4 a count failed its own check, 130 interrupted
"""


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="mecount",
        description="Count exactly the Markov equivalence classes (CPDAGs) that have a given skeleton.",
        epilog=_EPILOG,
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("--version", action="version", version=f"mecount {__version__}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for module in (count, plan, classes, summaries, census):
        module.add_parser(commands)
    # An abbreviation that works today would break when a later release adds a flag.
    for each in (parser, *commands.choices.values()):
        each.allow_abbrev = False
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    with status_line(), safe_streams():
        try:
            args = _parser().parse_args(argv)
            status: int = args.run(args)
            sys.stdout.flush()
            return status
        except (InputError, TooLargeError, SelfCheckError) as error:
            return report(error)
        except MemoryError:
            complain("ran out of memory; set --max-memory to what is free")
            return TOO_LARGE
        except KeyboardInterrupt:
            cancel_compilation()
            complain("interrupted")
            return INTERRUPTED
        except BrokenPipeError:
            return 0
        except OSError as error:
            return report(
                InputError(f"{error.filename or 'cannot write the output'}: {error.strerror or error}")
            )
