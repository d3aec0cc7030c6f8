"""Chooses the strategy that the settings and the model ask for."""

from fzn_solver.heuristics.annotations import RESTARTS, AdaptivePhase, AnnotatedSearch, flatten
from fzn_solver.methods import method_of_settings
from fzn_solver.settings import Settings
from fzn_solver.strategies.annotated import Annotated
from fzn_solver.strategies.free import Free
from fzn_solver.strategies.restarts import Scheme, annotated_scheme
from fzn_solver.strategies.strategy import Context, Strategy


def choose_strategy(
    annotated: AnnotatedSearch, settings: Settings, context: Context, predecessor: Strategy | None
) -> Strategy:
    scheme = None
    for annotation in flatten(annotated.network.model.search):
        if annotation.name in RESTARTS:
            scheme = annotated_scheme(annotation)
    if settings.deep != "auto":
        annotated.deepen(settings.deep)
    is_replaced = method_of_settings(settings) is not None
    if annotated.deep_phases and not is_replaced:
        from fzn_solver.strategies.deep.jobs import Deep

        inner = _restarting(annotated, scheme, settings, context)
        return Deep(annotated, inner, settings, context, predecessor)
    relaxation = None if is_replaced else annotated.relaxation
    if annotated.network.goal is None or not (settings.lns or relaxation):
        return _restarting(annotated, scheme, settings, context)
    from fzn_solver.strategies.lns import Lns, Relaxing

    if scheme is None or scheme.kind == "none":
        scheme = Scheme("luby")
    inner = _restarting(annotated, scheme, settings, context)
    if relaxation and not (settings.lns or settings.free_search):
        return Relaxing(annotated, relaxation, inner, settings.seed)
    return Lns(annotated, inner, settings)


def _restarting(
    annotated: AnnotatedSearch, scheme: Scheme | None, settings: Settings, context: Context
) -> Strategy:
    network = annotated.network
    method = method_of_settings(settings)
    is_adaptive = method or any(isinstance(phase, AdaptivePhase) for phase in annotated.phases)
    if settings.blame == "analysis" or (settings.blame == "auto" and is_adaptive):
        network.search.blame_analysis()
    if method and method.kind == "continuous":
        from fzn_solver.strategies.continuous.strategy import Continuous

        return Continuous(annotated, method.heuristics, settings, context.classifier)
    if is_adaptive:
        # Imported here so that a plain solve starts without the adaptive heuristics.
        from fzn_solver.strategies.adaptive import Adaptive

        return Adaptive(annotated, method, None if method else scheme, settings)
    if not annotated.choices or (settings.free_search and not annotated.deep_phases):
        return Free(annotated, settings)
    return Annotated(annotated, scheme or Scheme("none"), settings)
