"""Reads the file that fits the gateway to a DBC."""
