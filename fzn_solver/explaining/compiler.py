"""Runs MiniZinc."""

import json
import os
import re
import subprocess
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

from fzn_solver.engine.stop import StopFlag
from fzn_solver.errors import InputError

POLL_SECONDS = 0.05


class CompilerError(InputError):
    """MiniZinc has refused the model. The message is its own."""


class Compiler:
    def __init__(
        self, configuration: str, arguments: Sequence[str], folder: Path, stop: StopFlag
    ) -> None:
        """`configuration` is the text of our `.msc`, and `arguments` give the data."""
        # Even when given a file, MiniZinc prefers a registered solver that has the same id.
        self.fields = json.loads(configuration) | {"id": "org.fznsolver.explain"}
        self.arguments, self.folder, self.stop = arguments, folder, stop
        self.library = Path(self.fields["mznlib"])

    def standard_library(self) -> Path:
        return Path(json.loads(self._run("--config-dirs")[0])["mznStdlibDir"], "std")

    def types(self, models: Sequence[Path]) -> dict[str, Any]:
        """Of the variables, by name. Nothing if MiniZinc does not say."""
        with suppress(CompilerError, ValueError, KeyError):
            output = self._with_solver(self.fields, "--model-types-only", *_absolute(models))[0]
            return dict(json.loads(output)["var_types"]["vars"])
        return {}

    def flatten(self, models: Sequence[Path]) -> tuple[bytes, list[str]]:
        """As for a solve. Gives the FlatZinc and the warnings."""
        return self._flatten(self.fields, *_absolute(models))

    def flatten_with_output(self, models: Sequence[Path], output: Path) -> tuple[bytes, list[str]]:
        """Also writes the output model, which prints each solution as JSON."""
        flags = ["--output-mode", "json", "--ozn"]
        return self._flatten(self.fields, *flags, output, *_absolute(models))

    def flatten_to_text(self, model: Path, library: Path) -> bytes:
        fields = {name: value for name, value in self.fields.items() if name != "inputType"}
        # Both make mistakes, and a switch puts every constraint within their reach.
        flags = ["--no-half-reifications", "--no-chain-compression"]
        return self._flatten(fields | {"mznlib": str(library)}, *flags, model)[0]

    def _flatten(self, fields: dict[str, Any], *words: str | Path) -> tuple[bytes, list[str]]:
        flat = self.folder / "flat.fzn"
        output = [] if "--ozn" in words else ["--no-output-ozn"]
        errors = self._with_solver(fields, "-c", *output, "--fzn", flat, *words)[1]
        return flat.read_bytes(), re.findall(r"^Warning: (.*(?:\n.+)*)", errors, re.MULTILINE)

    def _with_solver(self, fields: dict[str, Any], *words: str | Path) -> tuple[str, str]:
        solver = self.folder / "explain.msc"
        # MiniZinc 2.6 does not read \u escapes.
        solver.write_text(json.dumps(fields, ensure_ascii=False), "utf-8")
        return self._run("--solver", solver, *words, *self.arguments)

    def _run(self, *words: str | Path) -> tuple[str, str]:
        try:
            # In a session of its own, it cannot die of Ctrl-C and seem to have failed.
            process = subprocess.Popen(
                ["minizinc", *words],
                stdin=subprocess.DEVNULL,
                stdout=subprocess.PIPE,
                stderr=subprocess.PIPE,
                encoding="utf-8",
                errors="replace",
                start_new_session=True,
            )
        except OSError as error:
            raise InputError(f"cannot run minizinc from the PATH: {error.strerror}") from None
        with process:
            try:
                output, errors = self._wait(process)
            finally:
                process.kill()
        errors = errors.replace(f"{self.folder}{os.sep}", "")
        if process.returncode:
            ending = f"MiniZinc ended with status {process.returncode}"
            raise CompilerError(errors.strip() or ending)
        return output, errors

    def _wait(self, process: "subprocess.Popen[str]") -> tuple[str, str]:
        while True:
            self.stop.check()
            with suppress(subprocess.TimeoutExpired):
                return process.communicate(timeout=POLL_SECONDS)


def _absolute(paths: Sequence[Path]) -> list[Path]:
    """So that none is taken for a flag."""
    return [path.absolute() for path in paths]
