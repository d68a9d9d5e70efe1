"""Questions to a store whose answers users may have kept: keys, alternatives' ids and cursors."""

TASKS = ("five-poses", "five-poses-slider", "slat")


def answers(atlas, folder):
    found = {}
    for name in ("RigidOneDofR", "TwoSliders"):
        page = atlas.mechanisms(name, first=1000)
        found[f"mechanisms of {name}"] = [[node.key, node.name] for node in page.nodes]
        found[f"cursor of {name}"] = atlas.mechanisms(name, first=2).end_cursor
        found[f"Watt's in {name}"] = atlas.mechanisms(name, {"name": "Watt"}).total_count
    for name, search in ("slat", "RigidOneDofR"), ("five-poses-slider", "TwoSliders"):
        task = atlas.read(folder / f"tasks/{name}.json").task
        page = atlas.alternatives(task, {"atlas": search, "maxLinks": 6}, first=1000)
        found[f"alternatives of {name}"] = [node.id for node in page.nodes]
    return found
