"""The `fzn-solver` command. Each branch imports its own modules, so that a solve starts quickly."""

import sys
import time

from fzn_solver import __version__
from fzn_solver.cli.options import UsageError, parse_arguments
from fzn_solver.cli.streams import EXIT_USAGE, print_error, print_output


def main(argv: list[str] | None = None) -> int:
    """Return the exit status. A solve and `learn` do not return: they end the process."""
    # The interpreter's own start counts against the time limit, and is nearly all processor time.
    started = time.monotonic() - time.process_time()
    arguments = sys.argv[1:] if argv is None else argv
    if arguments[:1] == ["register"]:
        from fzn_solver.cli import register

        return register.main(arguments[1:])
    if arguments[:1] == ["doctor"]:
        from fzn_solver.cli import doctor

        return doctor.main(arguments[1:])
    if arguments[:1] == ["explain"]:
        from fzn_solver.cli import explain

        return explain.main(arguments[1:])
    if arguments[:1] == ["learn"]:
        from fzn_solver.cli import learn

        learn.main(arguments[1:])
    if arguments[:1] == ["bench"]:
        from fzn_solver.cli import bench

        return bench.main(arguments[1:])

    try:
        request = parse_arguments(arguments)
    except UsageError as error:
        print_error(f"fzn-solver: {error}\nTry `fzn-solver --help`.")
        return EXIT_USAGE
    if request.wants_help:
        from fzn_solver.cli.help import help_text

        print_output(help_text())
    elif request.wants_version:
        print_output(f"fzn-solver {__version__}\n")
    else:
        from fzn_solver.cli.solve import solve_and_exit

        solve_and_exit(request, started)
    return 0
