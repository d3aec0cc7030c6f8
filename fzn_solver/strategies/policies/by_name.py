"""The policies of `--perturb` and `--bandit`."""

from collections.abc import Callable
from random import Random

from fzn_solver.options.methods import FIXED_POLICIES
from fzn_solver.options.plan import Bandits
from fzn_solver.strategies.policies import fixed, identification, regret
from fzn_solver.strategies.policies.policy import Policy


def policy_named(name: str, arms: int, bandits: Bandits, random: Random) -> Policy:
    if arms == 1:
        return fixed.Only()
    if bandits.are_uniform and name not in FIXED_POLICIES:
        name = "uniform"
    makers: dict[str, Callable[[], Policy]] = {
        "uniform": lambda: fixed.Uniform(arms, random),
        "static": lambda: fixed.Static(bandits.epsilon, random),
        "sampling": fixed.Sampling,
        "epsilon_greedy": lambda: regret.EpsilonGreedy(arms, bandits.epsilon, random),
        "exp3": lambda: regret.Exp3(arms, random),
        "ucb1": lambda: regret.Ucb1(arms),
        "moss": lambda: regret.Moss(arms),
        "thompson": lambda: regret.Thompson(arms, random),
        "ast": lambda: identification.SingleTournament(arms, bandits.ast_m),
        "ash": lambda: identification.SuccessiveHalving(arms),
    }
    return makers[name]()
