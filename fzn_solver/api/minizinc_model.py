"""A MiniZinc model for a solve in this process: MiniZinc flattens it, and reads its solutions."""

import os
import re
import subprocess
from collections.abc import Callable, Mapping, Sequence
from contextlib import ExitStack, suppress
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from fzn_solver.api.json_data import from_json
from fzn_solver.cli.configuration import solver_configuration
from fzn_solver.engine.stop import StopFlag
from fzn_solver.errors import InputError
from fzn_solver.explaining.compiler import Compiler
from fzn_solver.flatzinc.output import SOLUTION_END


class MiniZincModel:
    """Its files and its process last until the stack is closed."""

    def __init__(
        self,
        paths: Sequence[str],
        data: Mapping[str, str],
        stack: ExitStack,
        stop: StopFlag,
        warn: Callable[[str], None],
    ) -> None:
        """`data` has the texts of further files, by their names."""
        for path in paths:
            if not os.path.isfile(path):
                raise InputError(f"cannot read {path}: there is no such file")
        folder = Path(stack.enter_context(TemporaryDirectory(prefix="fzn-solver-")))
        for name, text in data.items():
            (folder / name).write_text(text, "utf-8")
        files, output = [*map(Path, paths), *(folder / name for name in data)], folder / "flat.ozn"
        compiler = Compiler(solver_configuration(), [], folder, stop)
        self.flatzinc, warnings = compiler.flatten_with_output(files, output)
        for warning in warnings:
            warn(warning)
        # MiniZinc 2.6 gives some functions of enums a name that it cannot read back.
        output.write_bytes(re.sub(rb"'\\(?=[0-9]+@)", b"'_", output.read_bytes()))
        self.errors = folder / "errors.txt"
        with self.errors.open("wb") as errors:
            # In a session of its own, it does not die of Ctrl-C before the search has ended.
            self.reader = subprocess.Popen(
                ["minizinc", "--ozn-file", output, "--non-unique"],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=errors,
                encoding="utf-8",
                errors="replace",
                start_new_session=True,
            )
        stack.callback(self._close)

    def values(self, solution: str) -> dict[str, Any]:
        """The model's own variables, given a solution as a FlatZinc solver prints it."""
        assert self.reader.stdin is not None
        assert self.reader.stdout is not None
        lines: list[str] = []
        with suppress(BrokenPipeError, ValueError):
            self.reader.stdin.write(solution)
            self.reader.stdin.flush()
            for line in self.reader.stdout:
                if line == SOLUTION_END:
                    return from_json("".join(lines))
                # A solution checker's report, or a trace, is a comment.
                lines += [] if line.startswith("%") else [line]
        reason = self.errors.read_text("utf-8", "replace").strip() or "".join(lines)
        raise InputError(f"MiniZinc could not give the solution's values: {reason}")

    def _close(self) -> None:
        with suppress(BrokenPipeError), self.reader:
            self.reader.kill()
