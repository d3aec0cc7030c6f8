"""Files to copy to another machine, with the folders and links that lead to them."""

import os
from collections.abc import Callable, Iterable
from pathlib import Path


class FileTree:
    """Whole paths are kept, so that relative includes still find their files."""

    def __init__(self, paths: Iterable[Path]) -> None:
        self._folders: set[Path] = set()
        self._links: dict[Path, Path] = {}
        self._files: dict[Path, bytes] = {}
        for path in paths:
            self._files[path.resolve()] = path.read_bytes()
            for step in (*path.parents, path):
                folder = step.parent.resolve()
                self._folders |= {folder, step.resolve().parent}
                if step.is_symlink():
                    self._links[folder / step.name] = step.resolve()

    def unpack(self, root: Path) -> Callable[[Path], Path]:
        """Gives the function from a path of the sender's to its place under `root`."""

        def here(path: Path) -> Path:
            return root / path.relative_to(path.anchor)

        for folder in self._folders:
            here(folder).mkdir(parents=True, exist_ok=True)
        for path, content in self._files.items():
            here(path).write_bytes(content)
        for link, target in self._links.items():
            os.symlink(here(target), here(link))
        return here
