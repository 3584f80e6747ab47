"""A translator for each kind of node. Importing a module here enters its own in `node`'s table."""

from importlib import import_module
from pkgutil import iter_modules

for _module in iter_modules(__path__):
    import_module(f".{_module.name}", __name__)
