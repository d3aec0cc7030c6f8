"""The policies of `--perturb` and `--bandit`."""

from collections.abc import Callable
from random import Random

from fzn_solver.settings import Settings
from fzn_solver.strategies.policies import fixed, identification, regret
from fzn_solver.strategies.policies.policy import Policy


def policy_named(name: str, arms: int, settings: Settings, random: Random) -> Policy:
    if arms == 1:
        return fixed.Only()
    makers: dict[str, Callable[[], Policy]] = {
        "uniform": lambda: fixed.Uniform(arms, random),
        "static": lambda: fixed.Static(settings.epsilon, random),
        "sampling": fixed.Sampling,
        "epsilon_greedy": lambda: regret.EpsilonGreedy(arms, settings.epsilon, random),
        "exp3": lambda: regret.Exp3(arms, random),
        "ucb1": lambda: regret.Ucb1(arms),
        "moss": lambda: regret.Moss(arms),
        "thompson": lambda: regret.Thompson(arms, random),
        "ast": lambda: identification.SingleTournament(arms, settings.ast_m),
        "ash": lambda: identification.SuccessiveHalving(arms),
    }
    return makers[name]()
