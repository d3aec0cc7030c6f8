"""A copy of the solver's MiniZinc library in which global constraints may stand behind a switch."""

import re
import shutil
from collections.abc import Collection
from pathlib import Path

from fzn_solver.explaining.sources import File, Item
from fzn_solver.explaining.syntax import names_in, text_of, words

#: Their reified decompositions are small, and lose little.
_DECOMPOSED = ("fzn_count_", "fzn_among", "fzn_increasing_")
_SUFFIX = "_reif"


class Library:
    """Passes a reified global on whole, as `NAME_reif`. A *native* is a predicate with no body."""

    def __init__(self, original: Path, standard: Path) -> None:
        self.original, self.standard = original, standard
        self.items = {
            path.name: File(path, path.name).items()
            for path in sorted(original.glob("fzn_*.mzn"))
            if not path.stem.endswith(_SUFFIX)
        }
        #: By the file of a global, the natives that it comes down to.
        self.natives: dict[str, list[Item]] = {}
        for name in self.items:
            items = self._with_includes(name)
            natives = [item for item in items if item.kind == "definition" and _is_native(item)]
            is_plain = not any(item.name.endswith(_SUFFIX) for item in items)
            is_global = (standard / _reified(name)).is_file() and not name.startswith(_DECOMPOSED)
            if natives and is_plain and is_global and all(map(_takes_integers, natives)):
                self.natives[name] = natives

    @property
    def native_names(self) -> set[str]:
        return {item.name for items in self.natives.values() for item in items}

    def natives_behind(self, message: str) -> set[str]:
        """Those of the globals that an error of MiniZinc mentions."""
        stems = {word.removesuffix(_SUFFIX) for word in re.findall(r"fzn_\w+", message)}
        behind = {item.name for stem in stems for item in self.natives.get(f"{stem}.mzn", ())}
        return behind | (stems & self.native_names)

    def write(self, folder: Path, decomposed: Collection[str]) -> None:
        """Globals that come down to one of `decomposed` are reified as usual."""
        shutil.rmtree(folder, ignore_errors=True)
        folder.mkdir()
        # The installed files may be read-only, so their modes are not copied.
        for path in self.original.rglob("*.mzn"):
            copy = folder / path.relative_to(self.original)
            copy.parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(path, copy)
        # Without a reified version, MiniZinc reifies the body of the plain one.
        for path in self.standard.glob(f"fzn_*{_SUFFIX}.mzn"):
            if not (folder / path.name).exists() and re.search(rb"=\s*abort\(", path.read_bytes()):
                (folder / path.name).write_text("")
        passed: dict[tuple[str, int], Item] = {}
        for name, natives in self.natives.items():
            if not any(item.name in decomposed for item in natives):
                (folder / _reified(name)).write_text("")
                passed |= {(item.file.name, item.nodes[0].start): item for item in natives}
        for item in passed.values():
            parameters = text_of(item.file.text, item.nodes[2].inner)
            with open(folder / item.file.name, "a", encoding="utf-8") as file:
                file.write(f"\npredicate {item.name}{_SUFFIX}({parameters}, var bool: holds);\n")

    def _with_includes(self, name: str) -> list[Item]:
        names = [name]
        for each in names:
            included = [item.included for item in self.items[each] if item.kind == "include"]
            names += [other for other in included if other in self.items and other not in names]
        return [item for each in names for item in self.items[each]]


def _reified(file_name: str) -> str:
    return file_name.removesuffix(".mzn") + _SUFFIX + ".mzn"


def _is_native(item: Item) -> bool:
    return words(item.nodes) == ["predicate", item.name, "("]


def _takes_integers(native: Item) -> bool:
    parameters = native.nodes[2].inner
    return "float" not in names_in(parameters) and "var set" not in " ".join(words(parameters))
