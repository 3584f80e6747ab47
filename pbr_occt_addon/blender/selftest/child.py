"""The script of the Blender that the button starts: `pbr-occt selftest`, from these very files."""

import importlib
import importlib.util
import sys
from pathlib import Path


def main() -> None:
    # That Blender has factory settings, so it knows of no extension.
    package = Path(__file__).parents[2]
    spec = importlib.util.spec_from_file_location(package.name, package / "__init__.py")
    assert spec and spec.loader
    sys.modules[spec.name] = module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    importlib.import_module(f"{spec.name}.__main__").main(["selftest"])


if __name__ == "__main__":
    main()
