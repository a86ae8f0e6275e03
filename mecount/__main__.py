"""`python -m mecount` is the `mecount` command."""

import sys

from mecount.cli.main import main

if __name__ == "__main__":
    sys.exit(main())
