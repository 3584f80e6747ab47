"""The script of a second Blender: `-- MODULE ARGUMENT...` calls that module's `main`."""

import importlib
import importlib.util
import sys
from pathlib import Path


def main() -> None:
    # That Blender has factory settings, so it knows of no extension.
    package = Path(__file__).parent
    spec = importlib.util.spec_from_file_location(package.name, package / "__init__.py")
    assert spec and spec.loader
    sys.modules[spec.name] = module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    name, *arguments = sys.argv[sys.argv.index("--") + 1 :]
    importlib.import_module(f"{spec.name}.{name}").main(arguments)


if __name__ == "__main__":
    main()
