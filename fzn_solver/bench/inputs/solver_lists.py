"""A file of solvers: one `[LABEL=]SOLVER [FLAGS]` on each line."""

from pathlib import Path

from fzn_solver.bench.errors import BenchError
from fzn_solver.bench.inputs.solvers import Spec, parse_spec
from fzn_solver.bench.inputs.spreadsheet import decode


def read_solver_list(path: Path) -> list[Spec]:
    """The path of an `.msc` starts from the file's folder."""
    specs = []
    for number, line in enumerate(decode(path.read_bytes()).splitlines(), 1):
        if not line.strip() or line.lstrip().startswith("#"):
            continue
        try:
            spec = parse_spec(line)
        except BenchError as error:
            raise BenchError(f"{path}, line {number}: {error}") from None
        if spec.name.endswith(".msc"):
            spec = spec._replace(name=str(path.parent / Path(spec.name).expanduser()))
        specs.append(spec)
    if not specs:
        raise BenchError(f"{path} lists no solvers")
    return specs
