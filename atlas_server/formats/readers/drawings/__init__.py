"""Readers of the curves in SVG and DXF drawings."""
