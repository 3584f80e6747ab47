"""The steps that pipelines are made of. None of them knows which look it serves."""
