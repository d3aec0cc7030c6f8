"""The options of a solve: one table for the parser, the help and MiniZinc's configuration."""

from typing import NamedTuple, get_args

from fzn_solver.options import settings


class Option(NamedTuple):
    #: MiniZinc is told the first spelling.
    flags: tuple[str, ...]
    #: The field of `Settings`, `Plugins` or `Request` that it sets.
    field: str
    help: str
    #: Names the value of an option that takes a number or text.
    placeholder: str = ""
    #: As MiniZinc names it: "int", "float" or "string".
    kind: str = "int"
    bounds: tuple[float, float] | None = None
    is_signed: bool = False
    choices: tuple[str, ...] = ()
    #: What an option that takes no value stores.
    constant: bool = True
    #: Its list in the solver configuration: "stdFlags", "extraFlags", or "" for neither.
    minizinc_list: str = "extraFlags"

    @property
    def value_syntax(self) -> str:
        return self.placeholder or "|".join(self.choices)


def _choice(flag: str, text: str, names: object) -> Option:
    field = flag[2:].replace("-", "_")
    can_be_left = settings.Settings._field_defaults[field] == "auto"
    return Option((flag,), field, text, choices=("auto",) * can_be_left + get_args(names))


def _number(flag: str, text: str, bounds: tuple[float, float], kind: str = "float") -> Option:
    placeholder = "N" if kind == "int" else "X"
    return Option((flag,), flag[2:].replace("-", "_"), text, placeholder, kind, bounds)


def _text(flag: str, text: str, placeholder: str) -> Option:
    return Option((flag,), flag[2:].replace("-", "_"), text, placeholder, "string")


_SEARCH_OPTIONS = (
    _choice("--heuristic", "Choose variables by this heuristic", settings.Heuristic),
    _choice("--perturb", "Mix random runs in among the heuristic's", settings.Perturbation),
    _choice("--bandit", "Choose a heuristic from the pool for each run", settings.Bandit),
    _text("--pool", "The heuristics to choose from, parted by commas", "NAMES"),
    Option(("--as-published",), "as_published", "Run bandits and --continuous as in their papers"),
    _text("--score", "Order the variables by your own Python function", "FILE.py[:NAME]"),
    Option(("--score-per-value",), "score_per_value", "Divide that by each node's domain sizes"),
    _text("--neighbourhood", "Free the variables that your own function picks", "FILE.py[:NAME]"),
    Option(("--decompose",), "decompose", "Let the heuristic search a tree decomposition"),
    _choice("--reward", "How a run is rated", settings.Reward),
    _number("--epsilon", "How often epsilon_greedy and static explore", (0, 1)),
    _number("--ast-m", "Runs at each place of ast's tournament; 0 keeps its own", (0, 1e9), "int"),
    _number("--last-conflict", "Try up to N variables of failed decisions first", (0, 1e9), "int"),
    _choice("--blame", "Weight the failed constraint, or all in its analysis", settings.Blame),
    _choice("--restart", "The sequence of cutoffs", settings.Restart),
    _choice("--restart-unit", "What a cutoff counts", settings.RestartUnit),
    _number("--restart-scale", "The first cutoff; 0 keeps the method's own", (0, 1e18), "int"),
    _number("--restart-base", "The growth of geometric cutoffs; 0 keeps its own", (0, 1e9)),
    _number("--chs-step", "The first step size of chs", (0, 1)),
    _number("--chs-step-fall", "What each conflict takes off that step", (0, 1)),
    _number("--chs-least-step", "Where that step stops falling", (0, 1)),
    _number("--chs-delta", "What chs adds to the score of each live constraint", (0, 1e9)),
    _number("--chs-smoothing", "The decay of chs scores at a restart, per conflict", (0, 1)),
    Option(("--chs-no-smoothing",), "chs_smooths", "Keep chs scores at restarts", constant=False),
    Option(("--chs-no-reset",), "chs_resets_step", "Keep the chs step at restarts", constant=False),
    Option(("--trace",), "trace_path", "Write a line of JSON for each run", "FILE", "string"),
)

_DEEP_OPTIONS = (
    _choice("--deep", "Learn a deep version of this variable order", settings.DeepBase),
    _number("--deep-depth", "How many levels a deep score looks down", (1, 1e9), "int"),
    _choice("--deep-labels", "Learn mean scores, tree sizes, or each in turn", settings.DeepLabels),
    _number("--deep-guidance", "The share of probing's choices that follow the base", (0, 1)),
    _text("--deep-probe", "Each job's probing: 20000nodes, 500ms, 2s or 1m", "BUDGET"),
    _text("--deep-job", "The length of a job, in nodes or time", "BUDGET"),
    _number("--deep-trees", "The size of the forest", (1, 10_000), "int"),
    Option(("--deep-independent",), "deep_independent", "Carry nothing over from job to job"),
    Option(("--deep-random",), "deep_random", "As a control, use a random order, not the forest"),
)

OPTIONS = (
    Option(
        ("-a", "--all-solutions"),
        "all_solutions",
        "Print all solutions, or each improving one when optimising",
        minizinc_list="stdFlags",
    ),
    Option(
        ("-i", "--intermediate"),
        "intermediate",
        "Print each improving solution when optimising",
        minizinc_list="stdFlags",
    ),
    Option(
        ("-n", "--num-solutions"),
        "solution_limit",
        "Stop after N solutions of a satisfaction problem; 0 means all",
        placeholder="N",
        minizinc_list="stdFlags",
    ),
    Option(
        ("-f", "--free-search"),
        "free_search",
        "Let the solver choose how to search, which is often much faster",
        minizinc_list="stdFlags",
    ),
    Option(
        ("-r", "--random-seed"),
        "seed",
        "Seed the random choices; the same seed gives the same search",
        placeholder="SEED",
        is_signed=True,
        minizinc_list="stdFlags",
    ),
    Option(
        ("-p", "--parallel"),
        "threads",
        "Search on N threads",
        placeholder="N",
        is_signed=True,
        minizinc_list="stdFlags",
    ),
    Option(("--deterministic",), "deterministic", "Keep threads in step, so that a seed repeats"),
    Option(("-s", "--statistics"), "statistics", "Print statistics", minizinc_list="stdFlags"),
    Option(
        ("-v", "--verbose"),
        "verbose",
        "Show the plan, and the objective, bound and gap as they move",
        minizinc_list="stdFlags",
    ),
    Option(
        ("-t", "--time-limit"),
        "time_limit_ms",
        "Stop after this time, as in 10s or 2m. Give minizinc bare milliseconds, as in 10000",
        placeholder="TIME",
        is_signed=True,
        minizinc_list="stdFlags",
    ),
    Option(
        ("--nogoods",),
        "nogoods",
        "Learn a clause at each conflict, nogoods at each restart, or nothing",
        choices=get_args(settings.Nogoods),
    ),
    Option(("--no-presolve",), "presolve", "Post the model as it is written", constant=False),
    Option(("--check",), "check", "Verify each solution against the plain definitions"),
    _text("--debug-solution", "Check that no step excludes the solution in this file", "FILE"),
    _number("--relative-gap", "Stop within this share of the optimum, as in 0.05 or 5%", (0, 1)),
    _number("--absolute-gap", "Stop within this much of the optimum", (0, 1e19)),
    Option(("--node-limit",), "node_limit", "Stop after N search nodes", placeholder="N"),
    Option(("--fail-limit",), "fail_limit", "Stop after N failures", placeholder="N"),
    Option(
        ("--work-limit",),
        "work_limit",
        "Stop after X units of work, each about a second of search; such a run repeats exactly",
        placeholder="X",
        kind="float",
    ),
    Option(("--control",), "control", "Take the learned search out, to compare with"),
    Option(("--lns",), "lns", "When optimising, give neighbourhoods at least half the work"),
    _text("--free-with", "Parts to add to free search, parted by commas", "NAMES"),
    _text("--free-without", "Parts to take from it", "NAMES"),
    _text("--free-share", "Give one arm at least this share of the work", "ARM=SHARE"),
    *_SEARCH_OPTIONS,
    *_DEEP_OPTIONS,
    Option(
        ("--continuous",),
        "continuous",
        "Learn from past solves; keeps this instance and its solution for up to 90 days",
    ),
    _choice("--recall", "What --continuous takes from its store", settings.Recall),
    _text("--store", "Where --continuous keeps its store", "DIR"),
    Option(("-h", "--help"), "wants_help", "Print this help", minizinc_list=""),
    Option(("--version",), "wants_version", "Print the version", minizinc_list=""),
)
