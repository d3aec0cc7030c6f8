% Variable choices. The second is dom_w_deg, as the flags spell it.
annotation random_order;
annotation dom_wdeg;

% Adaptive search. The names are those of --heuristic, --perturb, --bandit and --pool.
annotation adaptive_search(array[int] of var int: x, string: heuristic);
annotation perturbed_search(array[int] of var int: x, string: heuristic, string: policy);
annotation bandit_search(array[int] of var int: x, string: policy, string: pool);

function ann: adaptive_search(array[$X] of var int: x, string: heuristic) =
  adaptive_search(array1d(x), heuristic);
function ann: perturbed_search(array[$X] of var int: x, string: heuristic, string: policy) =
  perturbed_search(array1d(x), heuristic, policy);
function ann: bandit_search(array[$X] of var int: x, string: policy, string: pool) =
  bandit_search(array1d(x), policy, pool);

% Deep heuristics. The bases are those of --deep.
annotation heuristic_search(array[int] of var int: x);
annotation heuristic_search(array[int] of var int: x, string: base);
annotation heuristic_search(array[int] of var int: x, string: base, int: depth);

function ann: heuristic_search(array[$X] of var int: x) = heuristic_search(array1d(x));
function ann: heuristic_search(array[$X] of var int: x, string: base) =
  heuristic_search(array1d(x), base);
function ann: heuristic_search(array[$X] of var int: x, string: base, int: depth) =
  heuristic_search(array1d(x), base, depth);
