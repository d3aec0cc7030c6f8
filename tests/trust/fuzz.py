"""Fuzzes a reader with atheris. What it accepts is solved too, and the solutions are checked.

Usage: python -m tests.trust.fuzz text|json|list [LIBFUZZER'S FLAGS]

The corpus, and any input that fails, are kept in build/fuzz.
"""

import pkgutil
import sys
from functools import partial
from importlib import import_module

import atheris

import fzn_solver

# Atheris sees the branches only of what is imported here.
with atheris.instrument_imports(include=["fzn_solver"]):
    for package in ("flatzinc", "model", "posting", "heuristics", "bench.inputs"):
        parent = import_module(f"fzn_solver.{package}")
        for module in pkgutil.walk_packages(parent.__path__, f"{parent.__name__}."):
            import_module(module.name)
    from tests.support.commands import ROOT
    from tests.trust import inputs, targets


def mutate(data, most_bytes, seed):
    """Changing bytes rarely gets past the syntax, so most changes are to whole tokens."""
    if seed % 4 == 0:
        return atheris.Mutate(data, most_bytes)
    return inputs.with_tokens_changed(data, seed)[:most_bytes]


def main():
    program, reader, *flags = sys.argv
    folder = ROOT / "build" / "fuzz" / reader
    corpus = folder / "corpus"
    corpus.mkdir(parents=True, exist_ok=True)
    for number, data in enumerate(inputs.SEEDS[reader]()):
        (corpus / f"seed-{number}").write_bytes(data)
        if reader == "text":
            for options in targets.OPTIONS:
                targets.try_with(options, data)
    print(f"Fuzzing {fzn_solver.__path__[0]}")
    target = partial(targets.try_list, folder) if reader == "list" else targets.try_flatzinc
    limits = ["-timeout=30", "-rss_limit_mb=4096", "-max_len=4096", "-verbosity=0"]
    report = ["-print_final_stats=1", "-print_funcs=0", f"-artifact_prefix={folder}/"]
    atheris.Setup([program, *limits, *report, *flags, str(corpus)], target, custom_mutator=mutate)
    atheris.Fuzz()


if __name__ == "__main__":
    main()
