"""A design as things to make and buy. `kit.kit_of` works them out, and the other modules write them."""
