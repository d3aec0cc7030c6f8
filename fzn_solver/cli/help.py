"""The text of `--help`: the commands, and then the options in groups."""

from fnmatch import fnmatchcase
from textwrap import wrap

from fzn_solver.cli.option_table import OPTIONS, Option
from fzn_solver.cli.options import default_of

WIDTH, FLAG_WIDTH = 100, 30

USAGE = """\
usage: minizinc --solver fzn-solver [OPTIONS] MODEL.mzn [DATA.dzn]
       fzn-solver [OPTIONS] FILE.fzn     solve a FlatZinc file; - is standard input
       fzn-solver register [--help]      make this solver known to MiniZinc
       fzn-solver explain MODEL.mzn ...  say why a model has no solution
       fzn-solver doctor                 check that MiniZinc finds it
       fzn-solver learn [--help]         learn from the instances of --continuous
       fzn-solver bench [--help]         compare solvers on a list of instances
"""

#: An option goes into the first group that has a pattern for it, in the order of the patterns.
GROUPS = {
    "Start with these": "-f -t -p -a -v -s",
    "Solutions, and when to stop": "-i -n --*-gap --*-limit",
    "Search": "-r --determ* --lns --free-* --nogoods --no-presolve --last-conflict --restart*",
    "Variable orders": "--heuristic --decompose --blame --chs-*",
    "Your own heuristics, in Python": "--score* --neighbourhood",
    "Learned search: within a solve": "--bandit --perturb --pool --reward --epsilon --ast-*",
    "Learned search: deep heuristics": "--deep*",
    "Learned search: from past instances": "--continuous --recall --store",
    "Checks and experiments": "--check --debug-* --trace --control --as-published",
    "Other": "*",
}


def help_text() -> str:
    lines = [USAGE.rstrip()]
    for title, options in grouped_options().items():
        lines += ["", f"{title}:", *(line for option in options for line in _entry(option))]
    return "\n".join(lines) + "\n"


def grouped_options() -> dict[str, list[Option]]:
    left = list(OPTIONS)
    groups: dict[str, list[Option]] = {}
    for title, patterns in GROUPS.items():
        members = groups[title] = []
        for pattern in patterns.split():
            members += [option for option in left if fnmatchcase(option.flags[0], pattern)]
            left = [option for option in left if option not in members]
    return groups


def _entry(option: Option) -> list[str]:
    head = f"  {', '.join(option.flags)} {'NAME' if option.choices else option.placeholder}"
    text = option.help
    if option.choices:
        text += f": {', '.join(option.choices)}"
    if option.choices or option.bounds:
        text += f" (default: {default_of(option)})"
    first, *rest = wrap(text, WIDTH - FLAG_WIDTH, break_on_hyphens=False)
    head, indent = head.rstrip(), " " * FLAG_WIDTH
    start = [head.ljust(FLAG_WIDTH) + first] if len(head) < FLAG_WIDTH else [head, indent + first]
    return [*start, *(indent + line for line in rest)]
