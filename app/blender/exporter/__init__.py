"""Runs inside Blender, and writes the evaluated shot as an Olema scene."""
