"""Chooses the strategy that the settings and the model ask for."""

from fzn_solver.heuristics.annotations import RESTARTS, AdaptivePhase, AnnotatedSearch, flatten
from fzn_solver.methods import free_parts, method_of_settings
from fzn_solver.settings import Settings
from fzn_solver.strategies.annotated import Annotated
from fzn_solver.strategies.free import Free
from fzn_solver.strategies.interleaving import Helper, Interleaved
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
    network = annotated.network
    if network.goal is None:
        return _restarting(annotated, scheme, settings, context)
    if (settings.lns or relaxation) and (scheme is None or scheme.kind == "none"):
        scheme = Scheme("luby")
    main = _restarting(annotated, scheme, settings, context)
    if relaxation and not (settings.lns or settings.free_search):
        from fzn_solver.strategies.lns import Relaxing

        return Relaxing(annotated, relaxation, main, settings.seed)
    helpers = _helpers(annotated, settings, isinstance(main, Free), relaxation is not None)
    return Interleaved(network.search, main, helpers) if helpers else main


def _helpers(
    annotated: AnnotatedSearch, settings: Settings, is_free: bool, is_relaxed: bool
) -> list[Helper]:
    network, incumbent = annotated.network, annotated.incumbent
    parts = free_parts(settings) if is_free else set()
    helpers: list[Helper] = []
    if settings.lns or is_relaxed or "lns" in parts:
        from fzn_solver.strategies.lns import Lns

        helpers.append(Lns(annotated, settings))
    if "cores" in parts and network.builder.learning and incumbent and network.goal is not None:
        from fzn_solver.network.costs import find_costs
        from fzn_solver.strategies.cores import Cores

        if costs := find_costs(network.builder, network.goal):
            helpers.append(Cores(network, network.goal, costs, incumbent))
    return helpers


def _restarting(
    annotated: AnnotatedSearch, scheme: Scheme | None, settings: Settings, context: Context
) -> Strategy:
    network = annotated.network
    method = method_of_settings(settings)
    is_adaptive = method or any(isinstance(phase, AdaptivePhase) for phase in annotated.phases)
    is_free = not annotated.choices or (settings.free_search and not annotated.deep_phases)
    weighs_constraints = is_adaptive or (is_free and "chs" in free_parts(settings))
    if settings.blame == "analysis" or (settings.blame == "auto" and weighs_constraints):
        network.search.blame_analysis()
    if method and method.kind == "continuous":
        from fzn_solver.strategies.continuous.strategy import Continuous

        return Continuous(annotated, method.heuristics, settings, context.classifier)
    if is_adaptive:
        # Imported here so that a plain solve starts without the adaptive heuristics.
        from fzn_solver.strategies.adaptive import Adaptive

        return Adaptive(annotated, method, None if method else scheme, settings)
    if is_free:
        return Free(annotated, settings)
    return Annotated(annotated, scheme or Scheme("none"), settings)
