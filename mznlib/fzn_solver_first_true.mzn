% The branch that an if-then-else takes. Its last condition is always true. As an element at this
% index, a float is a function of the integers.
function var int: fzn_solver_first_true(array[int] of var bool: c) :: promise_total =
  let {
    var index_set(c): first;
    constraint forall(i in index_set(c))(first <= i <-> exists(j in 1..i)(c[j]));
  } in first;
