"""The render engine: final frames and viewports."""
