"""The record of the runs, for the statistics and the trace."""

from collections.abc import Callable, Mapping

from fzn_solver.strategies.strategy import Report, Run, Statistics

Trace = Callable[[Mapping[str, object]], None]


class RunLog:
    def __init__(self, trace: Trace | None) -> None:
        self.trace = trace
        self.runs = 0
        #: By arm and cutoff: the number of runs, and their total reward.
        self.plays: dict[tuple[str, int], tuple[int, float]] = {}
        self.rated: set[str] = set()

    def record(self, run: Run, report: Report, objective: float | None) -> None:
        self.runs += 1
        cutoff = None if run.cutoff is None else run.cutoff.size
        if report.reward is not None:
            self.rated.update(run.arms)
        if report.reward is not None or run.is_counted:
            for arm in dict.fromkeys(run.arms):
                count, total = self.plays.get((arm, cutoff or 0), (0, 0.0))
                self.plays[arm, cutoff or 0] = count + 1, total + (report.reward or 0)
        if self.trace is not None:
            self.trace(
                {
                    "run": self.runs,
                    "arm": "+".join(run.arms),
                    "cutoff": cutoff,
                    "reward": report.reward,
                    "failures": report.failures,
                    "nodes": report.nodes,
                    "objective": objective,
                    **(run.notes or {}),
                }
            )

    def statistics(self) -> Statistics:
        """Safe to call from another thread."""
        plays = sorted(self.plays.copy().items())
        statistics: Statistics = {}
        for arm in dict.fromkeys(arm for (arm, _), _ in plays):
            own = [(cutoff, *play) for (name, cutoff), play in plays if name == arm]
            runs = sum(count for _, count, _ in own)
            statistics[f"arm_{arm}_runs"] = runs
            if arm in self.rated:
                statistics[f"arm_{arm}_meanReward"] = sum(total for _, _, total in own) / runs
            statistics[f"arm_{arm}_cutoffs"] = " ".join(f"{size}x{count}" for size, count, _ in own)
        return statistics
