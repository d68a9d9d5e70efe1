"""Reads the pin-jointed linkages that MotionGen saves."""

from collections.abc import Mapping
from typing import Any

from atlas_server.formats.design import Design
from atlas_server.formats.readers.linkages.assembly import Assembly
from atlas_server.formats.readers.options import ReadJob
from atlas_server.formats.units import unit_of
from linksynth.errors import AtlasError, InputError, UnsupportedError
from linksynth.model.linkage import GROUND
from linksynth.parsing import quoted


def motiongen_design(data: Mapping[str, Any], job: ReadJob) -> Design:
    """The linkage in a .motiongen file, with its length unit."""
    try:
        mechanism = data["mechanism"]
        job.limits.check("parts", max(len(mechanism["joints"]), len(mechanism["links"])))
        _refuse_unmodelled(mechanism)
        carriers = _carriers(mechanism)
        assembly, driver = _assemble(mechanism, carriers, job)
        unit = unit_of(data.get("settings", {}).get("linearUnit"))
    except AtlasError:
        raise
    except (LookupError, TypeError, ValueError, AttributeError, OverflowError) as error:
        cause = f"{error} is missing" if isinstance(error, KeyError) else "a value is not of its kind"
        raise InputError(f"This MotionGen file is damaged: {cause}. Save it again.") from None
    return Design(linkage=assembly.linkage(driver), length_unit=unit)


def _refuse_unmodelled(mechanism: Mapping[str, Any]) -> None:
    for part in "slots", "cylinders", "gears":
        if mechanism.get(part):
            fix = "Write it as a linkage file, where a slider is a PRISMATIC joint."
            raise UnsupportedError(f"This MotionGen linkage has {part}, which are not read. {fix}")
    actuators = mechanism.get("actuators") or []
    if len(actuators) != 1:
        raise UnsupportedError(f"This MotionGen linkage has {len(actuators)} actuators. Give it exactly one.")
    if actuators[0]["type"] != "rotary":
        raise UnsupportedError(f"The actuator is {quoted(actuators[0]['type'])}. Only a rotary one is read.")


def _carriers(mechanism: Mapping[str, Any]) -> dict[str, list[str]]:
    """The links that carry each of MotionGen's joints. Links that are welded, or share two, are one."""
    welded = {joint["id"] for joint in mechanism["joints"] if joint.get("isWelded")}
    bodies = [{j for link in mechanism["links"] if link.get("isGround") for j in link["jointIds"]}]
    if not bodies[0]:
        raise InputError("No link of this MotionGen linkage is the ground. Fix one.")
    bodies += [set(link["jointIds"]) for link in mechanism["links"] if not link.get("isGround")]
    while fused := _first_fused(bodies, welded):
        bodies[fused[0]] |= bodies.pop(fused[1])
    names = [GROUND, *(f"L{k}" for k in range(1, len(bodies)))]
    carriers: dict[str, list[str]] = {joint["id"]: [] for joint in mechanism["joints"]}
    for name, body in zip(names, bodies, strict=True):
        for joint in body:
            carriers[joint].append(name)
    return carriers


def _first_fused(bodies: list[set[str]], welded: set[str]) -> tuple[int, int] | None:
    for k, body in enumerate(bodies):
        for i in range(k):
            if len(shared := body & bodies[i]) > 1 or shared & welded:
                return i, k
    return None


def _assemble(
    mechanism: Mapping[str, Any], carriers: dict[str, list[str]], job: ReadJob
) -> tuple[Assembly, str]:
    (actuator,) = mechanism["actuators"]
    hub = carriers[actuator["at"]]
    arms = [
        next((link for link in carriers.get(actuator[end], ()) if link in hub), None)
        for end in ("from", "to")
    ]
    base, crank = arms[0] or GROUND, arms[1]
    if base not in hub or crank in (None, base):
        raise InputError("The actuator of this MotionGen linkage does not join two links. Place it again.")
    assembly, driver = Assembly(), ""
    for joint in mechanism["joints"]:
        links = carriers[joint["id"]]
        if joint["id"] == actuator["at"]:
            links = [base, str(crank), *(link for link in links if link not in (base, crank))]
            driver = f"J{len(assembly.joints) + 1}"
        if links:
            assembly.add_point(complex(float(joint["x"]), float(joint["y"])), links)
        else:
            job.note(f"Left out the joint at ({joint['x']}, {joint['y']}), which is on no link.")
    return assembly, driver
