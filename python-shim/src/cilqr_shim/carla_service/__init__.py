"""Translates the bridge's requests into calls of CARLA's client."""
