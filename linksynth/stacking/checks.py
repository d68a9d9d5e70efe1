"""Checks that plates of the given sizes can be made."""

from linksynth.model.plates import Plates
from linksynth.parsing import refuse


def check_plates(plates: Plates) -> None:
    """Refuse sizes that no plate can have. An error's place counts from the plates, as in `width`."""
    sizes = plates.to_json()
    for field in ("width", "pinDiameter", "thickness", "maxLayers", "density"):
        if sizes.get(field, 1) <= 0:
            raise refuse((field,), f"{sizes[field]:g} is not above zero. Give a positive number.")
    if plates.gap is not None and plates.gap < 0:
        raise refuse(("gap",), f"{plates.gap:g} is negative. Give a distance, or leave it out.")
    if plates.width <= plates.pin_diameter:
        problem = f"a plate {plates.width:g} wide has no room for a pin of {plates.pin_diameter:g}."
        raise refuse(("width",), f"{problem} Make the plates wider or the pins thinner.")
