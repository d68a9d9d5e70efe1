"""Makes the manual's pictures again. Run it from the repository's root:

    python -m docs.pictures                 # all of them
    python -m docs.pictures hinge key.svg   # some, by name
    python -m docs.pictures --list

Each module here that has `PICTURES` adds its pictures. That is a dictionary from a file's name in
`docs/images` to a function that takes an `Atlas` and returns the file's content.
"""

import importlib
import pkgutil
from collections.abc import Callable
from pathlib import Path

from atlas_server import Atlas

Maker = Callable[[Atlas], str | bytes]

ROOT = Path(__file__).parents[2]
IMAGES = ROOT / "docs" / "images"
EXAMPLES = ROOT / "examples"


def makers() -> dict[str, Maker]:
    """The function that makes each picture, by the name of its file."""
    names = [module.name for module in pkgutil.iter_modules(__path__) if module.name != "__main__"]
    modules = [importlib.import_module(f"{__name__}.{name}") for name in names]
    return {name: make for module in modules for name, make in getattr(module, "PICTURES", {}).items()}
