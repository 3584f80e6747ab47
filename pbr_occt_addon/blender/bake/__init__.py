"""The bakes in a .blend file: settings, operators, panels and storage."""
