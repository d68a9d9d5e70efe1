"""How soon a compliant atlas gives ten candidates with compliant parts: `python -m benchmarks.compliant`.

The peer is the same task in the rigid atlas with the same mechanisms. Ingesting and compiling are not timed.
"""

import tempfile
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from atlas_server import Atlas
from linksynth.compliant.rules import is_compliant
from linksynth.synthesis.results import Synthesis
from linksynth.task.model import Task

EXAMPLES = Path(__file__).parents[1] / "examples"
CASES = [
    ("tasks/two-flaps", "OneDofROneP", {}),
    ("tasks/two-flaps", "OneDofROneP", {"maxPins": 2}),
    ("compliant/one-piece-guidance-task", "OneDofR", {"maxPins": 0}),
]


def timed(atlas: Atlas, task: Task, search: dict[str, Any]) -> tuple[Synthesis, float]:
    start = time.perf_counter()
    return atlas.synthesize(task, search), time.perf_counter() - start


def rows(atlas: Atlas) -> Iterator[str]:
    for name, family, wishes in CASES:
        task = atlas.read(EXAMPLES / f"{name}.json").task
        assert task is not None
        atlas.ingest(f"Compliant{family}")
        _, peer = timed(atlas, task, {"atlas": f"Rigid{family}", "maxLinks": 6})
        answer, seconds = timed(atlas, task, {"atlas": f"Compliant{family}", **wishes})
        made = [each for each in answer.candidates if each.meets_task and is_compliant(each.alternative)]
        cells = [Path(name).name, f"Compliant{family}", wishes.get("maxPins", "any"), len(made)]
        cells += [sum(bool(each.beams) for each in made), f"{seconds:.1f}", f"{seconds / peer:.1f}"]
        yield f"| {' | '.join(map(str, cells))} |"


def main() -> None:
    print("| task | atlas | pins | compliant candidates that meet it | with beams | seconds | over rigid |")
    print("|---|---|---|---|---|---|---|")
    with tempfile.TemporaryDirectory() as store, Atlas(store, workers=2) as atlas:
        atlas.warm_up()
        for row in rows(atlas):
            print(row, flush=True)


if __name__ == "__main__":
    main()
