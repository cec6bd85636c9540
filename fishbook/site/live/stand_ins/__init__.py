"""Modules that the page imports in place of libraries that it lacks."""
