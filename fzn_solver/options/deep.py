"""Which form of deep heuristics the flags and the annotations ask for."""

from typing import Literal

from fzn_solver.options.annotations import DeepSearch, Hint, SearchAnnotations
from fzn_solver.options.methods import names_in
from fzn_solver.options.plan import ForestPlan
from fzn_solver.options.settings import Settings

#: The paper's jobs; or the arm `deep`, beside all of free search, alone with the parts below, or
#: with the model's other phases in their order.
DeepMode = Literal["jobs", "beside", "alone", "phase"]
#: The parts of free search that work on the annotation's own variables, or only on conflicts.
DEEP_PARTS = ("model", "vsids", "lns", "deep", "guidance", "steps", "glue")
#: Only jobs have a use for these.
JOB_FIELDS = (
    "deep_depth",
    "deep_labels",
    "deep_guidance",
    "deep_probe",
    "deep_job",
    "deep_independent",
    "deep_random",
)


def deep_mode(settings: Settings, annotations: SearchAnnotations) -> DeepMode | None:
    is_flagged = settings.deep != "auto"
    if not (is_flagged or annotations.is_deep) or annotations.on_restart is not None:
        return None
    is_tuned = any(getattr(settings, f) != Settings._field_defaults[f] for f in JOB_FIELDS)
    if is_tuned or settings.plugins.regressor is not None:
        return "jobs"
    if settings.free_search:
        return None if "deep" in names_in(settings.free_without) else "beside"
    phases = () if is_flagged else annotations.phases
    has_depth = any(isinstance(phase, DeepSearch) and phase.depth for phase in phases)
    if has_depth or settings.nogoods != "conflict":
        return "jobs"
    return "alone" if sum(not isinstance(phase, Hint) for phase in phases) <= 1 else "phase"


def forest_plan(settings: Settings, mode: DeepMode | None, parts: set[str]) -> ForestPlan | None:
    if "deep" not in parts:
        return None
    return ForestPlan(
        base=None if settings.deep == "auto" else settings.deep,
        replaces_search=mode == "alone",
        trees=settings.deep_trees,
        is_control=settings.control or "shuffled" in parts,
        is_asked=mode is not None or "deep" in names_in(settings.free_with),
    )
