"""A job packed with the files that it needs, for a machine that does not share our disk."""

import os
import shutil
import sys
import tempfile
import threading
from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Generic, Protocol, Self, runtime_checkable

import fzn_solver
from fzn_solver.bench.errors import BenchError
from fzn_solver.bench.inputs import cpsat
from fzn_solver.bench.inputs.configurations import Configuration
from fzn_solver.bench.inputs.problems import Problem
from fzn_solver.bench.inputs.sources import include_paths
from fzn_solver.bench.running.file_tree import FileTree
from fzn_solver.bench.running.pool import Job, Result, Result_co


@runtime_checkable
class JobWithFiles(Job[Result_co], Protocol[Result_co]):
    @property
    def problem(self) -> Problem: ...

    @property
    def configurations(self) -> list[Configuration]: ...

    def moved(self, problem: Problem, move: Callable[[Configuration], Configuration]) -> Self:
        """The same job, for a machine that has its files and solvers elsewhere."""


@dataclass(frozen=True)
class Parcel(Generic[Result]):
    job: JobWithFiles[Result]
    files: FileTree
    sender_installation: tuple[str, ...]

    def perform(self, stop: threading.Event) -> Result:
        with tempfile.TemporaryDirectory(prefix="fzn-bench-") as folder:
            here = self.files.unpack(Path(folder))

            def move(configuration: Configuration) -> Configuration:
                library = configuration.library and here(configuration.library)
                if library:
                    library.mkdir(parents=True, exist_ok=True)
                return replace(configuration, command=self._command(configuration), library=library)

            problem = self.job.problem
            sources, data = tuple(map(here, problem.sources)), tuple(map(here, problem.data))
            return self.job.moved(replace(problem, sources=sources, data=data), move).perform(stop)

    def _command(self, configuration: Configuration) -> tuple[str, ...]:
        """Programs are not sent: each is sought where the sender has it, and then on PATH."""
        if not configuration.command:
            return ()
        counterparts = dict(zip(self.sender_installation, _installation(), strict=True))
        program, *arguments = (counterparts.get(word, word) for word in configuration.command)
        found = shutil.which(program) or shutil.which(os.path.basename(program))
        if found is None:
            raise BenchError(f"a worker has no {os.path.basename(program)}; install it on each one")
        return (found, *arguments)


def pack(job: Job[Result]) -> Job[Result]:
    if not isinstance(job, JobWithFiles):
        return job
    paths = [*job.problem.arguments, *include_paths(job.problem.sources[0])]
    for configuration in job.configurations:
        if configuration.library:
            paths += configuration.library_files()
    return Parcel(job, FileTree(paths), _installation())


def _installation() -> tuple[str, ...]:
    """The words of our own programs' commands that differ from machine to machine."""
    solver = Path(fzn_solver.__file__).absolute().with_name("__main__.py")
    return sys.executable, str(solver), cpsat.SCRIPT
