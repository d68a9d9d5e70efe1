from concurrent.futures import ThreadPoolExecutor

import numpy as np

from linksynth.synthesis.measures.intrusion import trespass


def test_threads_may_check_the_same_polygon_at_once():
    """Jobs run in threads, and GEOS crashes if two of them use one prepared shape together."""
    corners = np.exp(2j * np.pi * np.arange(400) / 400)
    ring = tuple(zip(corners.real.tolist(), corners.imag.tolist(), strict=True))
    spokes = np.tile(corners, 3)[:, None] * np.linspace(0.1, 0.995, 3) + 0.02
    chords = 1.1 * corners[:, None] * [1, 1j]

    def reaches(_):
        return trespass(spokes, ring, 0.03, keep_in=True), trespass(chords, ring, 0.8)

    with ThreadPoolExecutor(4) as threads:
        assert set(threads.map(reaches, range(1000))) == {(0.0, 0.0)}
