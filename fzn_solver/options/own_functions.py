"""A user's own Python function: loading it from a file, and calling it with clear errors.

Only a flag or a keyword makes one. `Settings` has no field of text that names code, so that nothing
which is read from a store or a model can have any loaded.
"""

import os
import sys
from collections.abc import Callable
from types import ModuleType

from fzn_solver.errors import InputError


class OwnFunction:
    def __init__(self, role: str, given: str | Callable[..., object]) -> None:
        """`role` is `score` or `neighbourhood`. Text is `FILE.py`, or `FILE.py:NAME`."""
        self.role = role
        self.function = None if isinstance(given, str) else given
        if isinstance(given, str):
            path, _, name = (given, "", role) if given.endswith(".py") else given.rpartition(":")
            if not (path.endswith(".py") and name.isidentifier()):
                raise InputError(f"--{role} needs FILE.py or FILE.py:FUNCTION, not {given!r}")
            self.path, self.name = path, name
        else:
            self.path = getattr(getattr(given, "__code__", None), "co_filename", "")
            self.name = getattr(given, "__name__", type(given).__name__)

    def load(self, modules: dict[str, ModuleType]) -> None:
        """`modules` are those of this solve, by path: two functions of a file share its state."""
        if self.function is not None:
            return
        if self.path not in modules:
            modules[self.path] = self._run_file()
        function = getattr(modules[self.path], self.name, None)
        if not callable(function):
            raise InputError(f"--{self.role}: {self.path} defines no function {self.name}")
        self.function = function

    def __call__(self, *arguments: object) -> object:
        assert self.function is not None
        try:
            return self.function(*arguments)
        except MemoryError:
            raise
        except BaseException as error:
            # Even sys.exit: a solve that ends in silence would look like one that found nothing.
            raise self.complaint(f"raised {self._described(error)}") from error

    def complaint(self, text: str) -> InputError:
        return InputError(f"the {self.role} function {self.name} {text}")

    def _run_file(self) -> ModuleType:
        path = os.path.expanduser(self.path)
        try:
            with open(path, "rb") as file:
                source = file.read()
        except (OSError, ValueError) as error:
            reason = getattr(error, "strerror", error)
            raise InputError(f"--{self.role}: cannot read {self.path}: {reason}") from None
        module = ModuleType(f"fzn_solver_own_{self.role}")
        module.__file__ = path = os.path.abspath(path)
        # Dataclasses look their module up. The folder goes last, so that it hides no package.
        sys.modules[module.__name__] = module
        if os.path.dirname(path) not in sys.path:
            sys.path.append(os.path.dirname(path))
        try:
            exec(compile(source, self.path, "exec"), vars(module))
        except BaseException as error:
            cause = self._described(error)
            raise InputError(f"--{self.role}: loading {self.path} raised {cause}") from error
        return module

    def _described(self, error: BaseException) -> str:
        """With the last line of the user's own file that it passed through."""
        from traceback import walk_tb

        frames = walk_tb(error.__traceback__)
        lines = [line for frame, line in frames if frame.f_code.co_filename == self.path]
        place = f" ({self.path}, line {lines[-1]})" if lines else ""
        return f"{type(error).__name__}: {error}".removesuffix(": ") + place


def load_all(*functions: OwnFunction | None) -> None:
    modules: dict[str, ModuleType] = {}
    for function in functions:
        if function is not None:
            function.load(modules)
