"""What the arm `deep` has learnt, for `-v` and the statistics."""

from itertools import islice
from typing import TYPE_CHECKING

from fzn_solver.options.plan import Plan
from fzn_solver.strategies.strategy import Context, Report, Run, Statistics, Strategy

if TYPE_CHECKING:
    from fzn_solver.learned.deep.changes import Changes
    from fzn_solver.learned.deep.predictor import Predictor

SHOWN_FEATURES = 4


class Findings:
    def __init__(self, plan: Plan, context: Context) -> None:
        self.plan = plan
        self.context = context
        #: None until the arm is set up.
        self.changes: Changes | None = None
        #: The names of the variables that are likeliest to change next.
        self.leaders: list[str] = []
        self.is_used = False
        #: By how much the arm's runs have improved the objective.
        self.gain: float = 0

    def note_fit(self) -> None:
        """Only the first, second, fourth and so on are logged."""
        assert self.changes is not None
        if self.changes.together.fits.bit_count() == 1:
            self.log()

    def log(self) -> None:
        log, changes = self.context.log, self.changes
        if log is None or changes is None:
            return
        for topic, predictor in (("next", changes.likely), ("together", changes.together)):
            if predictor.fits:
                log(
                    f"deep: what changes {topic}: fit {predictor.fits}, "
                    f"{predictor.samples} samples, accuracy {predictor.accuracy:.2f}"
                    f"{'' if predictor.is_trusted else ' (not in use)'}, by {_features(predictor)}"
                )
        if self.leaders:
            log(f"deep: likeliest to change: {' '.join(self.leaders)}")

    def conclude(self) -> None:
        assert self.plan.forest is not None
        if self.is_used and self.context.log is not None:
            self.log()
            self.context.log(f"deep: its neighbourhoods improved the objective by {self.gain}")
        if not self.is_used and self.plan.forest.is_asked:
            self.context.warn(f"deep search used no forest: {self.excuse()}")

    def excuse(self) -> str:
        if all(arm.name != "deep" for arm in self.plan.arms):
            return "it learns from better solutions, and the model has no objective"
        if self.changes is None:
            return "the solve ended before learning could start"
        if not self.changes.together.fits:
            return "too few better solutions came to learn from"
        return "none predicted the next solutions better than chance"

    def statistics(self) -> Statistics:
        """Safe to call from another thread."""
        changes = self.changes
        both = [] if changes is None else [changes.likely, changes.together]
        statistics: Statistics = {
            "deepJobs": 0,
            "deepDepth": 0,
            "deepFits": sum(each.fits for each in both),
            "deepSamples": sum(each.samples for each in both),
            "deepPredictions": sum(each.predictions for each in both),
            "deepProbeTime": 0.0,
            "deepFitTime": sum((each.fit_seconds for each in both), 0.0),
            "deepGain": self.gain,
        }
        for prefix, predictor in zip(("deep", "deepPair"), both, strict=False):
            if predictor.fits:
                statistics[f"{prefix}Accuracy"] = predictor.accuracy
                statistics[f"{prefix}Features"] = _features(predictor)
        if self.leaders:
            statistics["deepVariables"] = " ".join(self.leaders)
        return statistics


class Reporting(Strategy):
    """Adds the findings to what another strategy reports."""

    def __init__(self, inner: Strategy, findings: Findings) -> None:
        self.inner = inner
        self.accounts = inner.accounts
        self.findings = findings

    def next_run(self, last: Report | None) -> Run | None:
        return self.inner.next_run(last)

    def conclude(self) -> None:
        self.findings.conclude()

    def statistics(self) -> Statistics:
        return self.inner.statistics() | self.findings.statistics()


def _features(predictor: "Predictor") -> str:
    shown = islice(predictor.importances().items(), SHOWN_FEATURES)
    return " ".join(f"{name}:{share:.2f}" for name, share in shown if share) or "nothing"
