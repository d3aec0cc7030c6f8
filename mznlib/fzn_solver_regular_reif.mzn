include "fzn_solver_regular.mzn";

% b <-> regular, by an automaton that reads any word and then the verdict on it. It has one more
% symbol for all values outside the alphabet, and one more state for a word that is already lost.
predicate fzn_solver_regular_verdict(
  array[int] of var int: xs,
  int: Q,
  set of int: S,
  array[int, int] of int: d,
  int: q0,
  set of int: F,
  var bool: b
) =
  let {
    int: foreign = max(S) + 1;
    int: rejected = foreign + 1;
    int: accepted = foreign + 2;
    int: lost = Q + 1;
    int: judged = Q + 2;
    array[int] of int: cells = array1d(d);
    array[int] of int: moves = [
      if q = judged then 0
      elseif s > foreign then judged * bool2int((q in F) = (s = accepted))
      elseif s = foreign \/ q = lost then lost
      else
        let { int: next = cells[(q - 1) * card(S) + s - min(S) + 1]; } in
        if next = 0 then lost else next endif
      endif
      | q in 1..judged, s in min(S)..accepted
    ];
    array[int] of var int: word = [
      if lb(x) >= min(S) /\ ub(x) <= max(S) then x elseif x in S then x else foreign endif | x in xs
    ];
  } in
  fzn_solver_regular(word ++ [rejected + b], judged, min(S)..accepted, moves, q0, {judged});
