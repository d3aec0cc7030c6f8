"""How the threads of free search differ, and which is the home of which arm."""

from collections.abc import Sequence

from fzn_solver.options.arms import ARMS
from fzn_solver.options.plan import ArmPlan, Home, Plan, Seat

#: Every thread has it, as every thread has the complete search.
COMMON_ARM = "lns"
#: These work towards a proof, and a second copy would only do the same again.
PROOF_ARMS = ("lp", "cores", "symmetry", "probing", "clusters", "dfs")
#: These look for solutions. All but the last gain from a copy with another seed.
SOLUTION_ARMS = ("walk", "local", "schedule", "bivs")
#: From so many threads on, only these arms of the proof stay with the first thread.
MANY_THREADS, WITH_THE_PROOF = 4, ("symmetry", "probing")
#: The threads take these in turn: an arm of the complete search to add, and a part to take away.
VARIATIONS = [("", ""), ("", "model"), ("", "guidance"), ("chs", "model")]


def varied(plan: Plan, turn: int) -> Plan:
    """For a thread after the first. A user's own heuristics and policies stay with the first."""
    if plan.forest is not None:
        plan = plan._replace(forest=plan.forest._replace(is_asked=False))
    if plan.kind != "free":
        return plan
    added, taken = VARIATIONS[turn % len(VARIATIONS)]
    kept = ARMS.keys() - {taken}
    arms = [arm for arm in plan.arms if arm.name in kept or not arm.is_complete]
    if added and all(arm.name != added for arm in arms):
        arms.insert(1, ArmPlan(added, plan.restarts))
    return plan._replace(arms=tuple(arms), switches=plan.switches - {taken})


def seated(plans: Sequence[Plan]) -> list[Plan]:
    """Make a team of plans of free search."""
    if len(plans) < 2:
        return list(plans)
    homes = _homes([arm.name for arm in plans[0].arms if not arm.is_complete], len(plans))
    return [plan._replace(seat=Seat(place, len(plans), homes)) for place, plan in enumerate(plans)]


def _homes(names: list[str], count: int) -> dict[str, Home]:
    """An arm of neither kind is one that the user added, and stays with the first thread."""
    homes = {name: Home(0, 1) for name in names if name != COMMON_ARM}
    for turn, name in enumerate(name for name in SOLUTION_ARMS if name in names):
        homes[name] = Home(1 + turn % (count - 1), 1 if name == SOLUTION_ARMS[-1] else count - 1)
    if count >= MANY_THREADS:
        apart = [name for name in PROOF_ARMS if name in names and name not in WITH_THE_PROOF]
        homes |= {name: Home(-(1 + turn) % count, 1) for turn, name in enumerate(apart)}
    return homes
