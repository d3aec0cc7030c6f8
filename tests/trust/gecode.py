"""A network's solutions according to Gecode, which is given its own FlatZinc."""

import os
import subprocess
from copy import copy
from functools import partialmethod
from itertools import combinations, pairwise, permutations, product

from fzn_solver.flatzinc.intset import IntSet
from fzn_solver.flatzinc.items import Variable
from tests.support.commands import COMPLETE, TIMEOUT_SECONDS, UNSATISFIABLE, Run

#: A sanitizer that is loaded for our sake would only slow it down.
ENVIRONMENT = {name: value for name, value in os.environ.items() if name != "LD_PRELOAD"}


class Translation:
    """A copy of a network, to which each constraint is posted in terms that Gecode has."""

    def __init__(self, network, candidates):
        self.network = flat = copy(network)
        flat.variables = [
            Variable(x.name, x.index, IntSet.of(candidates.get(x, x.domain)), x.is_bool)
            for x in network.variables
        ]
        flat.constraints, flat.aliases, flat.annotations = [], {}, []
        flat.sense, flat.objective = "satisfy", None
        flat.show(flat.variables)
        self.post = flat.post
        for x, other in network.aliases.items():
            self.post("bool_eq" if x.is_bool else "int_eq", x, other)
        for constraint in network.constraints:
            self.translate(constraint)

    def translate(self, constraint):
        name, args = constraint.name.removeprefix("fzn_").removeprefix("solver_"), constraint.args
        self.post_renamed(name, *args)

    def post_renamed(self, name, *args):
        if name.endswith("_imp"):
            holds, stem = self.network.boolean(), name.removesuffix("_imp")
            full = stem if stem.startswith("array") else f"{stem}_reif"
            self.post_renamed(full, *args[:-1], holds)
            self.post("bool_le", args[-1], holds)
        elif hasattr(self, name):
            getattr(self, name)(*args)
        else:
            self.post(RENAMED.get(name, name), *args)

    def sum_of(self, terms, constant=0):
        total = self.network.integer(IntSet.between(-1000, 1000))
        coefficients, xs = zip(*terms, (-1, total), strict=True)
        self.post("int_lin_eq", list(coefficients), list(xs), -constant)
        return total

    def shifted(self, xs, step):
        return [self.sum_of([(1, x)], step) for x in xs]

    def element(self, index, base, xs, result, kind="int"):
        self.post(f"array_var_{kind}_element", *self.shifted([index], 1 - base), xs, result)

    def bool_element(self, *args):
        self.element(*args, kind="bool")

    def element2d(self, i, row_base, j, column_base, width, xs, result, kind="int"):
        self.post("set_in", j, IntSet.between(column_base, column_base + width - 1))
        cell = self.sum_of([(width, i), (1, j)])
        self.element(cell, width * row_base + column_base, xs, result, kind)

    def bool_element2d(self, *args):
        self.element2d(*args, kind="bool")

    def inverse(self, f, f_base, g, g_base):
        self.post("inverse_offsets", self.shifted(f, -g_base), 0, self.shifted(g, -f_base), 0)

    def circuit(self, xs, base):
        if len(xs) == 1:
            # Gecode lets a single node follow itself, and MiniZinc does not.
            self.post("bool_eq", True, False)
        self.post("gecode_circuit", 0, self.shifted(xs, -base))

    def regular(self, xs, states, alphabet, *automaton):
        self.post("regular", self.shifted(xs, 1 - alphabet.low), states, alphabet.size, *automaton)

    def value_precede_int(self, before, after, xs):
        self.post("precede", xs, before, after)

    def bin_packing_load(self, loads, base, bins, weights):
        self.post("gecode_bin_packing_load", loads, self.shifted(bins, -base), weights, 0)

    def global_cardinality_low_up(self, xs, cover, lows, highs, suffix=""):
        # Gecode misreads a negative count.
        lows = [max(low, 0) for low in lows]
        self.post(f"global_cardinality_low_up{suffix}", xs, cover, lows, highs)

    def global_cardinality_low_up_closed(self, *args):
        self.global_cardinality_low_up(*args, suffix="_closed")

    def count(self, comparison, is_reversed, xs, value, n):
        occurrences = self.network.integer(range(len(xs) + 1))
        self.post("count", xs, value, occurrences)
        self.post(comparison, *([occurrences, n] if is_reversed else [n, occurrences]))

    count_eq = partialmethod(count, "int_eq", False)
    count_neq = partialmethod(count, "int_ne", False)
    count_lt = partialmethod(count, "int_lt", False)
    count_leq = partialmethod(count, "int_le", False)
    count_gt = partialmethod(count, "int_lt", True)
    count_geq = partialmethod(count, "int_le", True)

    def int_lin_ne_reif(self, coefficients, xs, constant, holds):
        # Gecode gets this wrong when the terms come to a multiple of one Boolean.
        self.post("bool_not", self.truth("int_lin_eq_reif", coefficients, xs, constant), holds)

    def int_mod(self, dividend, divisor, remainder):
        if remainder is divisor and isinstance(divisor, Variable):
            # Gecode accepts 3 mod 3 = 3 when they are one variable.
            remainder = self.network.integer(self.network.variables[divisor.index].domain)
            self.post("int_le", remainder, divisor)
            self.post("int_le", divisor, remainder)
        self.post("int_mod", dividend, divisor, remainder)

    def increasing_bool(self, xs):
        # Gecode's own loses a false that follows a repeated variable.
        for pair in pairwise(xs):
            self.post("bool_le", *pair)

    # Gecode lacks the rest, or treats empty tasks otherwise than MiniZinc, so they are spelt out.

    def truth(self, name, *args):
        self.post(name, *args, flag := self.network.boolean())
        return flag

    def ends_by(self, start, duration, time):
        return self.truth("int_lin_le_reif", [1, 1, -1], [start, duration, time], 0)

    def weight_of(self, weighted_flags):
        loads = []
        for weight, flag in weighted_flags:
            bit, load = self.network.integer([0, 1]), self.network.integer(range(-9, 10))
            self.post("bool2int", flag, bit)
            self.post("int_times", bit, weight, load)
            loads.append((1, load))
        return self.sum_of(loads)

    def cumulative_opt(self, starts, durations, demands, capacity, presences):
        for x in [*durations, *demands, capacity] if starts else []:
            self.post("int_le", 0, x)
        for time in starts:
            running = []
            for start, duration, presence in zip(starts, durations, presences, strict=True):
                goes_on = self.truth("bool_not", self.ends_by(start, duration, time))
                conditions = [presence, self.truth("int_le_reif", start, time), goes_on]
                running.append(self.truth("array_bool_and", conditions))
            self.post("int_le", self.weight_of(zip(demands, running, strict=True)), capacity)

    def cumulative(self, starts, *args):
        self.cumulative_opt(starts, *args, [True] * len(starts))

    def keep_apart(self, axes, presences, is_strict):
        for i, j in combinations(range(len(presences)), 2):
            ways = []
            for (starts, sizes), (a, b) in product(axes, [(i, j), (j, i)]):
                ways.append(self.ends_by(starts[a], sizes[a], starts[b]))
                if not is_strict:
                    ways.append(self.truth("int_eq_reif", sizes[a], 0))
            self.post("bool_clause", ways, [presences[i], presences[j]])

    def disjunctive(self, starts, durations, presences=None, is_strict=False):
        for duration in durations:
            self.post("int_le", 0, duration)
        self.keep_apart([(starts, durations)], presences or [True] * len(starts), is_strict)

    def diffn(self, xs, ys, widths, heights, is_strict=True):
        self.keep_apart([(xs, widths), (ys, heights)], [True] * len(xs), is_strict)

    disjunctive_opt = disjunctive
    disjunctive_strict = disjunctive_strict_opt = partialmethod(disjunctive, is_strict=True)
    diffn_nonstrict = partialmethod(diffn, is_strict=False)

    def alldifferent_except(self, xs, exempt):
        for x, y in combinations(xs, 2):
            ways = [self.truth("int_ne_reif", x, y), self.truth("set_in_reif", x, exempt)]
            self.post("bool_clause", ways, [])

    def value_precede_chain_int(self, order, xs):
        for pair in pairwise(order):
            self.value_precede_int(*pair, xs)

    def seq_precede_chain_int(self, xs):
        self.value_precede_chain_int([1, 2, 3], xs)

    def arg_max(self, xs, base, index, sign=1):
        self.post("set_in", index, IntSet.between(base, base + len(xs) - 1))
        for (i, x), (j, y) in permutations(enumerate(xs, base), 2):
            beats = self.truth("int_lin_le_reif", [sign, -sign], [y, x], -int(j < i))
            self.post("bool_le", self.truth("int_eq_reif", index, i), beats)

    arg_min = partialmethod(arg_max, sign=-1)


RENAMED = {
    "table": "table_int",
    "bool_table": "table_bool",
    "lex_less_int": "array_int_lt",
    "lex_lesseq_int": "array_int_lq",
    "lex_less_bool": "array_bool_lt",
    "lex_lesseq_bool": "array_bool_lq",
}


def gecode_solutions(network, candidates):
    """The set of rows of all the variables. None if Gecode lacks a constraint, or refuses one."""
    text = Translation(network, candidates).network.flatzinc()
    done = subprocess.run(
        ["fzn-gecode", "-a", "-"],
        input=text,
        capture_output=True,
        text=True,
        env=ENVIRONMENT,
        timeout=TIMEOUT_SECONDS,
    )
    run = Run(done.returncode, done.stdout, done.stderr)
    if run.status not in (COMPLETE, UNSATISFIABLE):
        return None
    return {tuple(int(found[x.name]) for x in network.variables) for found in run.solutions}
