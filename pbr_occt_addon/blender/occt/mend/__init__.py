"""Mends, in the export's copy of a scene, what OCCT would drop or change."""
