"""Pictures of a sized linkage.

A `Subject` is what to show, and a `View` puts it on a page. `animation`, `dimensioned` and `assembly`
compose its symbols into a `Scene` of plain shapes, which SVG, GIF and DXF then only have to render.
"""
