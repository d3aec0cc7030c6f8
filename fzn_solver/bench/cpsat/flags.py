"""The program's flags, and the search that they ask CP-SAT for."""

import argparse
import math
from dataclasses import dataclass
from pathlib import Path

STANDARD_FLAGS = ("-a", "-i", "-f", "-p", "-r", "-s", "-t", "-v")
ALLOWANCE = "--translation-seconds"
#: As an `.msc` declares them.
EXTRA_FLAGS = (
    ("--params", "SatParameters in text format, applied last", "string", ""),
    ("--search-seconds", "A time limit that starts after the translation", "float", "0"),
    (ALLOWANCE, "The part of -t that only the translation may use", "float", "0"),
)
#: OR-Tools' own front end raises any parallel search to this many.
FEWEST_WORKERS = 8


@dataclass(frozen=True)
class Flags:
    file: Path
    all_solutions: bool
    intermediate: bool
    free_search: bool
    threads: int
    seed: int | None
    statistics: bool
    time_limit_ms: int
    verbose: bool
    params: str
    search_seconds: float
    translation_seconds: float


def parse_flags(arguments: list[str]) -> Flags:
    parser = argparse.ArgumentParser(prog="cp-sat")
    parser.add_argument("file", type=Path)
    parser.add_argument("-a", dest="all_solutions", action="store_true")
    parser.add_argument("-i", dest="intermediate", action="store_true")
    parser.add_argument("-f", dest="free_search", action="store_true")
    parser.add_argument("-p", dest="threads", type=int, default=1)
    parser.add_argument("-r", dest="seed", type=int)
    parser.add_argument("-s", dest="statistics", action="store_true")
    parser.add_argument("-t", dest="time_limit_ms", type=int, default=0)
    parser.add_argument("-v", dest="verbose", action="store_true")
    for flag, purpose, kind, default in EXTRA_FLAGS:
        convert = float if kind == "float" else str
        parser.add_argument(flag, help=purpose, type=convert, default=default)
    return Flags(**vars(parser.parse_args(arguments)))


def parameters(flags: Flags, optimises: bool, has_search: bool, elapsed: float) -> str:
    """`SatParameters` in the text format, set up as in OR-Tools' own front end."""
    enumerates = flags.all_solutions and not optimises
    workers = 1 if enumerates or flags.threads <= 1 else max(flags.threads, FEWEST_WORKERS)
    fields = [
        f"num_workers:{workers}",
        f"enumerate_all_solutions:{enumerates}",
        f"log_search_progress:{flags.verbose}",
        f"max_time_in_seconds:{_search_seconds(flags, elapsed)}",
        "log_to_stdout:false",
        "catch_sigint_signal:false",
        "max_domain_size_when_encoding_eq_neq_constraints:32",
    ]
    if workers == 1 and not flags.free_search:
        fields += ["search_branching:FIXED_SEARCH", "keep_all_feasible_solutions_in_presolve:true"]
    elif workers == 1 and not enumerates:
        names = ["default_lp", "max_lp", "quick_restart", "core_or_no_lp", *["fixed"] * has_search]
        fields += [f"subsolvers:{names}", "interleave_search:true"]
        fields += ["use_rins_lns:false", "num_violation_ls:1"]
    if flags.seed is not None:
        fields.append(f"random_seed:{flags.seed % 2**31}")
    return " ".join(fields)


def _search_seconds(flags: Flags, elapsed: float) -> float:
    whole = flags.time_limit_ms / 1000 or math.inf
    left = whole - max(elapsed, flags.translation_seconds)
    return max(0, min(left, flags.search_seconds or math.inf))
