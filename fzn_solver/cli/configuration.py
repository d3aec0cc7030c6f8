"""The solver configuration (`.msc`) through which MiniZinc finds this installation."""

import json
import sys
from pathlib import Path
from string import Template

import fzn_solver
from fzn_solver.cli.minizinc_version import version_on_path, writes_json
from fzn_solver.cli.option_table import OPTIONS, Option
from fzn_solver.cli.options import default_of

FILE_NAME = "fzn-solver.msc"

_PACKAGE = Path(fzn_solver.__file__).absolute().parent


def data_directory(name: str) -> Path:
    """`mznlib` or `msc`: inside the package when installed, and beside it in a checkout."""
    installed = _PACKAGE / "share" / name
    return installed if installed.is_dir() else _PACKAGE.parent / name


def solver_configuration() -> str:
    """The configuration that suits the MiniZinc on the PATH."""
    return configuration_text(wants_json=writes_json(version_on_path()))


def configuration_text(*, wants_json: bool) -> str:
    """The text of the `.msc` file. Its paths are absolute, so it may be put anywhere."""
    script = str(_PACKAGE / "__main__.py")
    fields = {
        "version": fzn_solver.__version__,
        # The interpreter's path is not resolved: a virtual environment is known by its link.
        # -P keeps the package's own modules from hiding those of the standard library.
        "executable": [sys.executable, "-P", script, "--registered-python", sys.executable],
        "mznlib": str(data_directory("mznlib")),
        "stdFlags": [option.flags[0] for option in OPTIONS if option.minizinc_list == "stdFlags"],
        "extraFlags": [_row(option) for option in OPTIONS if option.minizinc_list == "extraFlags"],
        # Text lists every value of a wide domain with a hole. MiniZinc heeds only one of the keys.
        "formatKey": "inputType" if wants_json else "supportsFzn",
        "format": "JSON" if wants_json else True,
    }
    template = Template((data_directory("msc") / f"{FILE_NAME}.in").read_text("utf-8"))
    # MiniZinc 2.6 does not read \u escapes.
    return template.substitute(
        {name: json.dumps(value, ensure_ascii=False) for name, value in fields.items()}
    )


def _row(option: Option) -> list[str]:
    """Flag, help, type and default. Only front ends look at the last two."""
    if option.choices:
        kind, default = ":".join(["opt", *option.choices]), default_of(option)
    elif option.placeholder:
        kind, default = option.kind, default_of(option) or ("" if option.kind == "string" else 0)
    else:
        kind, default = "bool", "false"
    return [option.flags[0], option.help, kind, str(default)]
