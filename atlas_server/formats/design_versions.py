"""The versions of the design file. A design is saved under the oldest version that can hold it."""

from typing import Any

VERSIONS = (1, 2)
"""Version 2 adds slots, couplings, redundant links, bodies, loads, plates and figures of the whole motion."""

_VERSION_1_FIELDS = frozenset(
    """
    allowedSpace alternative angleError angleUnit angular at axis beams candidate clamped constraints
    displacements ends format fullRotation id input inputs joint joints key length lengthUnit link linkage
    links maxClampAngle maxFlexureAngle maxLinkLength mechanism meetsTask minLinkLength minTransmissionAngle
    misses motions name obstacles part point points positionError positions rmsAngleError rmsPositionError
    roles rotations size task tolerance tracer type values version
    """.split()  # noqa: SIM905
)


def versioned(data: dict[str, Any]) -> dict[str, Any]:
    """A design file's data under its version. Version 1 does without later lists that are empty."""
    older = _without_empty_additions(data)
    fits = _fits_version_1(older) and _counts_one_freedom(data.get("candidate", data)["linkage"])
    return {**older, "version": 1} if fits else {**data, "version": VERSIONS[-1]}


def _counts_one_freedom(linkage: dict[str, Any]) -> bool:
    """Version 1 knows no redundant or idle parts, so Gruebler's count must come to one."""
    links = {link for joint in linkage["joints"] for link in joint["links"]}
    return 3 * (len(links) - 1) - 2 * len(linkage["joints"]) == 1


def _without_empty_additions(data: Any) -> Any:
    if isinstance(data, list):
        return [_without_empty_additions(item) for item in data]
    if isinstance(data, dict):
        kept = (key for key in data if key in _VERSION_1_FIELDS or data[key] != [])
        return {key: _without_empty_additions(data[key]) for key in kept}
    return data


def _fits_version_1(data: Any) -> bool:
    if isinstance(data, list):
        return all(map(_fits_version_1, data))
    if isinstance(data, dict):
        is_known = data.keys() <= _VERSION_1_FIELDS and data.get("type") != "SLOT"
        return is_known and all(map(_fits_version_1, data.values()))
    return True
