"""Rerun a chapter: one scenario or a sweep, on this computer, on a cluster or in the page."""
