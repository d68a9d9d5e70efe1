"""Hard curves as machines: `python -m benchmarks.alphabet [LETTERS] [--seconds S] [--save FOLDER]`.

Each letter is traced by a linkage of up to 12 links whose crank turns fully, which transmits at 15 degrees or
more, and whose plates stack in at most 8 layers. The benchmarks' own simulator drives the first answer,
checks its plates, and measures how close it comes.
"""

import argparse
import statistics
import tempfile
from pathlib import Path
from typing import Any

import numpy as np
import shapely

from atlas_server import Atlas
from atlas_server.formats.design import Design
from benchmarks.letters import NAMES, Complexes, evenly, stroke
from benchmarks.machines.layers import stack_faults
from benchmarks.machines.measures import drive
from linksynth.synthesis.validation import parse_task

ATLAS, SECONDS = "RigidOneDofR12", 20
_POINTS = 100
_PLATES = {"width": 0.1, "pinDiameter": 0.04, "thickness": 0.03, "gap": 0, "frontFrame": True, "maxLayers": 8}
_LIMITS = {"fullRotation": True, "minTransmissionAngle": 15, "minLinkLength": 0.15, "maxLinkLength": 8}


def letter_task(name: str) -> dict[str, Any]:
    """The task of tracing a letter. An open stroke may come back to its start by any way."""
    curve = stroke(name)
    points = evenly(curve, _POINTS + 1)[:-1] if _is_closed(curve) else evenly(curve, _POINTS)
    motion = {"point": "pen", "positions": [[z.real, z.imag] for z in points.tolist()]}
    limits = _LIMITS | {"plates": _PLATES}
    return {"name": name, "points": [{"id": "pen"}], "motions": [motion], "constraints": limits}


def trace(atlas: Atlas, name: str, seconds: float = SECONDS) -> Design:
    """The first answer for a letter."""
    task = parse_task(letter_task(name))
    answer = atlas.synthesize(task, {"atlas": ATLAS}, {"seconds": seconds, "candidates": 3})
    return Design.of(task, answer.candidates[0])


def traced_stroke(name: str, candidate: dict[str, Any]) -> Complexes:
    """The pen's path from the letter's start to its end."""
    run = drive(letter_task(name), candidate)
    return run.path("pen")[: None if _is_closed(stroke(name)) else run.arrivals[_POINTS - 1] + 1]


def chamfer_distance(name: str, candidate: dict[str, Any]) -> float:
    """The mean distance from the traced stroke to the letter, plus that from the letter to the stroke."""
    curve, traced = stroke(name), traced_stroke(name, candidate)
    both = [np.c_[z.real, z.imag] for z in (evenly(traced, len(curve)), curve)]
    pairs = (both, both[::-1])
    return sum(float(shapely.distance(shapely.points(a), shapely.LineString(b)).mean()) for a, b in pairs)


def _is_closed(curve: Complexes) -> bool:
    return bool(np.isclose(curve[0], curve[-1]))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("letters", nargs="?", default="".join(NAMES))
    parser.add_argument("--seconds", type=float, default=SECONDS, help="for each letter")
    parser.add_argument("--save", type=Path, help="a folder for the design files")
    parser.add_argument("--store", help="a store to keep the atlas in; by default a temporary one")
    options, distances = parser.parse_args(), []
    print("| letter | links | layers | transmission | distance | collisions |", "|---" * 6 + "|", sep="\n")
    with tempfile.TemporaryDirectory() as store, Atlas(options.store or store, workers=2) as atlas:
        atlas.ingest(ATLAS)
        for name in options.letters:
            design = trace(atlas, name, options.seconds)
            found = design.candidate.to_json()
            faults = list(stack_faults(drive(letter_task(name), found), found["stack"], _PLATES))
            distances.append(chamfer_distance(name, found))
            figures = f"{len(design.linkage.links)} | {found['stack']['layers']}"
            figures += f" | {found['minTransmissionAngle']:.0f} | {distances[-1]:.4f}"
            print(f"| {name} | {figures} | {'; '.join(faults) or 'none'} |", flush=True)
            if options.save:
                atlas.save(options.save / name, design.task, [design.candidate], ["design"])
    print(f"\nThe mean distance is {statistics.mean(distances):.4f}, and the worst {max(distances):.4f}.")


if __name__ == "__main__":
    main()
