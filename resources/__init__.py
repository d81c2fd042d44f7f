"""Icons, samples and link-type presets, installed as package data."""
