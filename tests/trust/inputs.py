"""The inputs that fuzzing starts from, and how it changes their tokens."""

import json
import random
import re

from fzn_solver.flatzinc.gecode_names import NATIVES
from fzn_solver.flatzinc.intset import IntSet
from fzn_solver.flatzinc.items import Variable
from fzn_solver.flatzinc.model import Annotation, FloatVariable, SetVariable
from fzn_solver.flatzinc.reader import read_model
from fzn_solver.flatzinc.translation.signatures import ON_FLOATS, ON_SETS
from fzn_solver.model.lowering import LOWERINGS
from fzn_solver.posting.registry import all_entries
from tests.support.harness import Picker
from tests.support.puzzles import VALUE_CHOICES, VARIABLE_CHOICES
from tests.support.random_globals import GLOBALS
from tests.support.random_networks import SmallNetwork

TOKEN = re.compile(rb'-?\d+|\w+|"[^"]*"|::|\.\.|\s+|.', re.DOTALL)
NUMBERS = [
    str(sign * (2**power + step)).encode()
    for power in (0, 1, 6, 13, 30, 31, 32, 53, 56, 60, 61, 62, 63)
    for step in (-2, -1, 0, 1)
    for sign in (1, -1)
]
WORDS = [
    word.encode()
    for word in (
        *("int", "bool", "float", "set", "var", "true", "false", "null", "infinity", "0.5"),
        *("[]", "{}", "1..0", "domain", "bounds", "output_var", "minimize", "satisfy", "union"),
        *VARIABLE_CHOICES,
        *VALUE_CHOICES,
    )
]
CONSTRAINTS = [
    name.encode() for name in (*LOWERINGS, *all_entries(), *NATIVES, *ON_FLOATS, *ON_SETS)
]
EVERY_SYNTAX = """\
predicate unused(array [int] of var int: xs, set of int: s); % a comment
int: n = 0x3; bool: t = true; float: f = 1.5e1; set of int: s = {1, 3};
array [1..2] of int: cs = [2, -0o7]; array [1..1] of set of int: ss = [1..2];
var 0..9: x :: output_var; var {1} union 4..5: y :: var_is_introduced; var bool: b;
var int: z = x; var 0..1: 'é q';
array [1..2] of var int: xs :: output_array([1..1, 0..1]) = [x, y];
constraint int_lin_le_reif(cs, xs, n, b) :: defines_var(b) :: domain;
constraint set_in(xs[2], ss[1]) :: mzn_path("a \\" b");
solve :: %s maximize z;
"""
SEARCHES = [
    "seq_search([bool_search([b], input_order, indomain_max, complete), warm_start(xs, [1, 4])])",
    'adaptive_search(xs, "chs") :: restart_geometric(1.5, 2)',
    'perturbed_search(xs, "dom", "moss") :: restart_luby(3)',
    'bandit_search(xs, "ast", "impact,model")',
    'heuristic_search(xs, "max_regret", 3)',
    "relax_and_reconstruct(xs, 50) :: restart_constant(2)",
]
#: A bound rises by 2^63 before the sum that is charged for it starts. Only a sanitizer would tell.
NARROWED_BEFORE_A_SUM = b"""\
var int: x :: output_var; var int: y :: output_var; var -1..2: z; var {0, 2}: a; var 1..2: b;
constraint int_lin_eq([2, 1], [y, x], 1);
constraint fzn_global_cardinality([y, x, z, -1], [3, 0, -1], [a, b, y]);
solve satisfy;
"""
FLOATS_AND_SETS = b"""\
var 1..3: i; var bool: b; var set of 1..3: s :: output_var; var set of int: t; var {0.5, 2.0}: w;
var float: x; var 0.1..9.0: y :: output_var; var float: z; var float: m;
constraint int2float(i, x); constraint array_float_element(i, [0.1, 1.414213562373095, 7.5], y);
constraint float_div(y, x, z); constraint array_float_maximum(m, [z, w, 0.3]);
constraint float_lin_lt_reif([0.7, -1.0], [x, m], 0.25, b);
constraint set_union(s, {2}, t); constraint set_in_reif(i, s, b); constraint set_lt(s, t);
solve :: seq_search([set_search([s, t], first_fail, indomain_median),
  float_search([y, z], 0.1, smallest, indomain_split)]) minimize m;
"""


def texts():
    yield NARROWED_BEFORE_A_SUM
    yield FLOATS_AND_SETS
    for search in SEARCHES:
        yield EVERY_SYNTAX.replace("%s", search).encode()
    for seed in range(40):
        network = SmallNetwork(f"fuzz {seed}")
        network.show(network.variables)
        yield network.flatzinc().encode()
    for seed, (name, make_arguments) in enumerate(2 * list(GLOBALS.items())):
        pick = Picker(seed)
        pick.network.post(name, *make_arguments(pick))
        pick.network.show(pick.network.variables)
        yield pick.network.flatzinc().encode()


def as_json(value):
    if isinstance(value, Variable | FloatVariable | SetVariable):
        return value.name
    if isinstance(value, Annotation):
        return {"id": value.name, "args": as_json(value.args)} if value.args else value.name
    if isinstance(value, IntSet):
        return {"set": value.ranges}
    if isinstance(value, list | tuple):
        return [as_json(each) for each in value]
    return {"string": value} if isinstance(value, str) else value


def documents():
    for model in map(read_model, texts()):
        variables = {x.name: {"type": "bool" if x.is_bool else "int"} for x in model.variables}
        for x in model.variables:
            if x.domain.size < 2**63:
                variables[x.name]["domain"] = x.domain.ranges
        shape = {"id": "output_array", "args": [[{"set": [[1, len(variables)]]}]]}
        every = list(variables)
        for x in model.float_variables:
            variables[x.name] = {"type": "float"} | (
                {"domain": x.domain.ranges} if x.domain else {}
            )
        for x in model.set_variables:
            is_finite = x.domain.size < 2**63
            variables[x.name] = {"type": "set of int"} | (
                {"domain": x.domain.ranges} if is_finite else {}
            )
        objective = {} if model.objective is None else {"objective": as_json(model.objective)}
        document = {
            "variables": variables,
            "arrays": {"every": {"a": every, "ann": [shape]}},
            "constraints": [{"id": c.name, "args": as_json(c.args)} for c in model.constraints],
            "output": ["every", *every[:1], *list(variables)[len(every) :]],
            "solve": {"method": model.sense, "ann": as_json(model.search), **objective},
        }
        yield json.dumps(document, separators=",:").encode()


def lists():
    text = 'Model,data,known,best\na.mzn,a.dzn,optimal,55\n"a.mzn",,unsat,\na.mzn,,sat,-1.50\n'
    for separator in "\t;,|":
        for encoding in ("utf-8", "utf-8-sig", "utf-16", "cp1252"):
            yield f"# é\n{text.replace(',', separator)}".encode(encoding)


SEEDS = {"text": texts, "json": documents, "list": lists}


def with_tokens_changed(data, seed):
    rng, tokens = random.Random(seed), TOKEN.findall(data) or [b""]
    numbers = [place for place, token in enumerate(tokens) if token.lstrip(b"-").isdigit()]
    names = [place for place, token in enumerate(tokens) if token[:1].isalpha() or b'"' in token]
    place, kind = rng.randrange(len(tokens)), rng.randrange(8)
    if kind < 3 and numbers:
        # Everywhere at once, or a domain and the values that go with it would never both be large.
        place, new = rng.choice(numbers), rng.choice(NUMBERS)
        old = tokens[place]
        for each in numbers if kind == 0 else [place]:
            if tokens[each] == old:
                tokens[each] = new
    elif kind == 3 and numbers:
        tokens[rng.choice(numbers)] = b"%d" % rng.randint(-4, 9)
    elif kind == 4 and names:
        tokens[rng.choice(names)] = tokens[rng.choice(names + numbers)]
    elif kind == 5 and names:
        place = rng.choice(names)
        quote = b'"' if b'"' in tokens[place] else b""
        pool = CONSTRAINTS if tokens[place].strip(b'"') in CONSTRAINTS else WORDS
        tokens[place] = quote + rng.choice(pool) + quote
    else:
        # From one separator to another, so that a whole element or item goes or is repeated.
        ends = [each for each, token in enumerate(tokens) if token in (b",", b";")] or [place]
        start = rng.choice(ends)
        end = next((each for each in ends if each > start and tokens[each] == tokens[start]), place)
        tokens[start:end] = tokens[start:end] * rng.choice([0, 2])
    return b"".join(tokens)
