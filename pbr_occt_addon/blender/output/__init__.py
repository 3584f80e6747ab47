"""A scene, into the files of its pictures."""
