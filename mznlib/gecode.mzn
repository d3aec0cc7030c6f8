% The names that a model written for Gecode expects. See docs/other-solvers.md.

include "circuit.mzn";
include "sliding_sum.mzn";
include "disjunctive_strict.mzn";
include "disjunctive_strict_opt.mzn";
include "cumulative_opt.mzn";

annotation afc_min;
annotation afc_max;
annotation afc_size_min;
annotation afc_size_max;
annotation action_min;
annotation action_max;
annotation action_size_min;
annotation action_size_max;
annotation activity_min;
annotation activity_max;
annotation activity_size_min;
annotation activity_size_max;
annotation random;

annotation int_assign(array[int] of var int: x, ann: a);
annotation int_default_search(ann: varsel, ann: valsel);
annotation bool_default_search(ann: varsel, ann: valsel);
annotation set_default_search(ann: varsel, ann: valsel);
annotation float_default_search(ann: varsel, ann: valsel);
annotation relax_and_reconstruct(array[int] of var int: x, int: percentage, array[int] of int: y);

% In each window of l variables, from m to n take one of the given values.
predicate among_seq(array[int] of var int: x, set of int: S, int: l, int: m, int: n) =
  sliding_sum(m, n, l, [bool2int(each in S) | each in x]);
predicate among_seq(array[int] of var bool: x, bool: b, int: l, int: m, int: n) =
  sliding_sum(m, n, l, [bool2int(each = b) | each in x]);
predicate gecode_among_seq_int(array[int] of var int: x, set of int: S, int: l, int: m, int: n) =
  among_seq(x, S, l, m, n);
predicate gecode_among_seq_bool(array[int] of var bool: x, bool: b, int: l, int: m, int: n) =
  among_seq(x, b, l, m, n);

% c holds the costs of the arcs, row by row. y has that of each node's arc, and z their sum.
function array[int] of var int: fzn_solver_arc_costs(array[int] of int: c, array[int] of var int: x) =
  let {
    int: n = length(x);
    array[int] of int: costs = array1d(c);
    constraint assert(length(c) = n * n, "a circuit of \(n) nodes needs \(n * n) costs");
  } in [
    array1d(index_set(x), [costs[(i - min(index_set(x))) * n + j] | j in 1..n])[x[i]]
    | i in index_set(x)
  ];
predicate circuit_cost(array[int] of int: c, array[int] of var int: x, var int: z) =
  circuit(x) /\ z = sum(fzn_solver_arc_costs(c, x));
predicate circuit_cost_array(
  array[int] of int: c, array[int] of var int: x, array[int] of var int: y, var int: z
) = circuit(x) /\ array1d(y) = fzn_solver_arc_costs(c, x) /\ z = sum(y);

% These two number the nodes from 0.
predicate gecode_circuit_cost(array[int] of int: c, array[int] of var int: x, var int: z) =
  circuit_cost(c, array1d(0..length(x) - 1, x), z);
predicate gecode_circuit_cost_array(
  array[int] of int: c, array[int] of var int: x, array[int] of var int: y, var int: z
) = circuit_cost_array(c, array1d(0..length(x) - 1, x), y, z);

function array[int] of var opt int: fzn_solver_optional_starts(
  array[int] of var int: x, array[int] of var bool: m
) = [if array1d(m)[i] then array1d(x)[i] else <> endif | i in 1..length(x)];
predicate gecode_schedule_unary(array[int] of var int: x, array[int] of int: p) =
  disjunctive_strict(array1d(x), array1d(p));
predicate gecode_schedule_unary_optional(
  array[int] of var int: x, array[int] of int: p, array[int] of var bool: m
) = disjunctive_strict(fzn_solver_optional_starts(x, m), array1d(p));
predicate gecode_schedule_cumulative_optional(
  array[int] of var int: start, array[int] of int: duration, array[int] of int: usage,
  array[int] of var bool: m, int: capacity
) = cumulative(fzn_solver_optional_starts(start, m), array1d(duration), array1d(usage), capacity);

% z is made of the sets of y whose indices, from 1, are in x.
predicate gecode_array_set_element_intersect_in(
  var set of int: x, array[int] of var set of int: y, var set of int: z, set of int: u
) = x subset 1..length(y) /\ z subset u
  /\ forall(e in u)(e in z <-> forall(j in 1..length(y))(j in x -> e in array1d(y)[j]));
% The intersection of no sets is every integer, which z cannot hold.
predicate gecode_array_set_element_intersect(
  var set of int: x, array[int] of var set of int: y, var set of int: z
) = card(x) > 0
  /\ gecode_array_set_element_intersect_in(x, y, z, array_union([ub(each) | each in y]));
predicate gecode_array_set_element_partition(
  var set of int: x, array[int] of var set of int: y, var set of int: z
) = let { set of int: u = array_union([ub(each) | each in y]) } in
  x subset 1..length(y) /\ z subset u
  /\ forall(e in u)(bool2int(e in z) = sum(j in 1..length(y))(j in x /\ e in array1d(y)[j]));
