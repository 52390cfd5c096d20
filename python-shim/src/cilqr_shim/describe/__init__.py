"""Describes a mapping as plain data, from which the emulated rig plays its far side."""
