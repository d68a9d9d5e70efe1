"""What makes one working linkage better than another."""

import math

import numpy as np
from numpy.typing import ArrayLike

from linksynth.compiled import Floats
from linksynth.synthesis.options import Favour

_AMPLE_SINE = math.sin(math.radians(60))
_EVEN_ENOUGH = 8.0


def demerit(favour: Favour, size: ArrayLike, unevenness: ArrayLike, sine: ArrayLike) -> Floats:
    """Lower is better. In balance, half the size is worth twice the sine of the transmission angle.

    `unevenness` is the longest link over the shortest. It counts against a linkage once it is large, or the
    smallest linkages would all be ones with a loop shrunk to nothing.
    """
    large, weak = np.log(np.maximum(size, 1e-12)), -np.log(sine)
    figure: Floats
    if favour is Favour.SIZE:
        figure = large + 1e-6 * weak
    elif favour is Favour.TRANSMISSION:
        figure = weak + 1e-6 * large
    else:
        uneven = np.log(np.maximum(unevenness, _EVEN_ENOUGH) / _EVEN_ENOUGH)
        figure = large + np.maximum(weak, -math.log(_AMPLE_SINE)) + 0.7 * uneven
    return figure
