"""Claims held against checks, against each other and against known answers."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace

from fzn_solver.bench.records import (
    Check,
    Goal,
    Instance,
    Run,
    RunKey,
    Status,
    Verdict,
    is_better,
    is_same,
)

_FAULTS = (Verdict.WRONG, Verdict.DISPUTED)


@dataclass(frozen=True)
class Row:
    """A run with the verdicts on its solution and its proof; None where it gave none."""

    instance: Instance
    run: Run
    solution_check: Verdict | None = None
    proof_check: Verdict | None = None
    findings: tuple[str, ...] = ()
    refutes_list: bool = False
    #: The instance's, which a run that failed early may not know.
    goal: Goal | None = None
    #: The best objective in the list or the folder.
    reference: float | None = None
    by_work: bool = False
    #: It is read as of a shorter time limit, when its bound and its work are not known.
    is_shortened: bool = False

    @property
    def faulty(self) -> bool:
        return self.solution_check in _FAULTS or self.proof_check in _FAULTS

    @property
    def is_disputed(self) -> bool:
        return self.faulty and Verdict.WRONG not in (self.solution_check, self.proof_check)

    @property
    def solved(self) -> bool:
        return not self.faulty and (self.run.has_solution or self.run.has_proof)

    @property
    def closed(self) -> bool:
        return self.solved and (self.run.has_proof or self.run.goal is Goal.SATISFY)

    @property
    def note(self) -> str:
        return "; ".join(filter(None, (*self.findings, self.run.note)))


def judge(
    instances: Mapping[str, Instance],
    runs: Iterable[Run],
    checks: Mapping[RunKey, Check],
    by_work: bool = False,
) -> dict[RunKey, Row]:
    by_instance = defaultdict(list)
    for run in runs:
        by_instance[run.key.instance].append(run)
    return {
        row.run.key: replace(row, by_work=by_work)
        for name, group in by_instance.items()
        for row in _Evidence(instances[name], group, checks).rows()
    }


class _Evidence:
    """All that is known of one instance. A checked solution outranks a list, and a list a claim."""

    def __init__(self, instance: Instance, runs: list[Run], checks: Mapping[RunKey, Check]) -> None:
        self._instance = instance
        self._runs = runs
        self._checks = checks
        # A model that flattening refutes is reported as one of satisfaction.
        goals = [run.goal for run in runs if run.goal]
        self._goal = min(goals, key=lambda goal: goal is Goal.SATISFY, default=None)
        solutions = [run for run in runs if run.has_solution]
        # A relaxed solution is one of a looser model, so it refutes no claim about this one.
        self._verified = [
            run
            for run in solutions
            if self._checked(run) is Verdict.PASSED and not checks[run.key].relaxed
        ]
        self._list_stands = not any(map(self._beats_list, self._verified))
        self._unverified = [
            run
            for run in solutions
            if self._checked(run) is Verdict.UNCHECKED
            and not (self._list_stands and self._beats_list(run))
        ]
        self._standing_proofs = [run for run in runs if run.has_proof and not self._refutation(run)]

    def rows(self) -> list[Row]:
        rows = [self._row(run) for run in self._runs]
        reference = self._instance.best
        for row in rows:
            check, objective = self._checks.get(row.run.key), row.run.objective
            counts = row.solved and not (check and check.relaxed)
            if counts and (reference is None or is_better(self._goal, objective, reference)):
                reference = objective
        return [replace(row, goal=self._goal, reference=reference) for row in rows]

    def _row(self, run: Run) -> Row:
        solution, on_solution = self._judge_solution(run) if run.has_solution else (None, "")
        proof, on_proof = self._judge_proof(run) if run.has_proof else (None, "")
        return Row(
            self._instance,
            run,
            solution,
            proof,
            findings=tuple(filter(None, (on_solution, on_proof))),
            refutes_list=run in self._verified and self._beats_list(run),
        )

    def _judge_solution(self, run: Run) -> tuple[Verdict, str]:
        check = self._checks.get(run.key, Check(run.key, Verdict.UNCHECKED))
        if check.verdict is not Verdict.WRONG and not check.relaxed and self._beats_list(run):
            listed = f"the listed answer ({self._listed()})"
            if check.verdict is Verdict.PASSED:
                return Verdict.PASSED, f"this checked solution refutes {listed}"
            if self._list_stands:
                return Verdict.WRONG, f"an unchecked solution contradicts {listed}"
        if check.verdict is Verdict.UNCHECKED:
            for proof in self._standing_proofs:
                if self._contradicts(run, proof):
                    return Verdict.DISPUTED, f"unchecked, and {proof.key.label} rules it out"
        return check.verdict, check.note

    def _judge_proof(self, run: Run) -> tuple[Verdict, str]:
        if run.has_solution and self._judge_solution(run)[0] is Verdict.WRONG:
            return Verdict.WRONG, ""
        if refutation := self._refutation(run):
            return Verdict.WRONG, refutation
        instance = self._instance
        is_listed = instance.known is run.status and is_same(instance.best, run.objective)
        if self._list_stands and is_listed:
            return Verdict.PASSED, ""
        for rival in self._unverified:
            if self._contradicts(rival, run):
                return Verdict.DISPUTED, f"{_claim(run)}, but {_found(rival)}, unchecked"
        seconded = any(
            other.key.label != run.key.label
            and other.status is run.status
            and is_same(other.objective, run.objective)
            for other in self._standing_proofs
        )
        return Verdict.PASSED if seconded else Verdict.UNCHECKED, ""

    def _refutation(self, proof: Run) -> str:
        if self._checked(proof) is Verdict.WRONG:
            return "its solution is wrong"
        for rival in self._verified:
            if self._contradicts(rival, proof):
                return f"{_claim(proof)}, but {_found(rival)}"
        if self._instance.known in (Status.SAT, Status.OPTIMAL) and (
            proof.status is Status.UNSAT
            or is_better(self._goal, self._instance.best, proof.objective)
        ):
            return f"{_claim(proof)}, but the listed answer is {self._listed()}"
        return ""

    def _checked(self, run: Run) -> Verdict:
        return self._checks[run.key].verdict if run.key in self._checks else Verdict.UNCHECKED

    def _contradicts(self, solution: Run, proof: Run) -> bool:
        better = is_better(self._goal, solution.objective, proof.objective)
        return better or proof.status is Status.UNSAT

    def _beats_list(self, solution: Run) -> bool:
        known, best = self._instance.known, self._instance.best
        better = is_better(self._goal, solution.objective, best)
        return known is Status.UNSAT or (known is Status.OPTIMAL and better)

    def _listed(self) -> str:
        known, best = self._instance.known, self._instance.best
        return f"{known}" if best is None else f"{known}, {best}"


def _claim(proof: Run) -> str:
    if proof.status is Status.UNSAT:
        return "claims that there is no solution"
    return f"claims that {proof.objective} is optimal"


def _found(run: Run) -> str:
    return f"{run.key.label} found {'one' if run.objective is None else run.objective}"
