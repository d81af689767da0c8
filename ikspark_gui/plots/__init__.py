"""Plots that follow the timeline."""
