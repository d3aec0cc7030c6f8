% MiniZinc half-reifies some clauses wrongly, and the solver cannot tell those from the model's own.
mzn_half_reify_clause = false;
