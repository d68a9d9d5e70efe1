"""What an atlas holds: the definition, the standard ones, and users' own."""

import operator
import re
from collections.abc import Iterable, Mapping
from enum import StrEnum
from typing import Any, Literal, Self

from pydantic import Field, field_validator, model_validator
from pydantic_core import PydanticCustomError

from linksynth.errors import InputError, LimitError
from linksynth.model import Model
from linksynth.parsing import parse, refuse
from linksynth.text import one_line
from linksynth.topology.graph import JOINT_TYPES, LINK_TYPES, JointType, LinkType

MAX_ATLAS_LINKS = 14
"""The largest chains that an atlas may have, or that are kept in memory as one list."""
_MAX_STREAMED_LINKS = 16
_MAX_LINKS_WITH_SHARED_PINS = 12


class Rule(StrEnum):
    """A condition that every mechanism of an atlas keeps (Pucheta 2008, section 2.6)."""

    R1 = "R1"
    """Every circuit has at least two joints that are not prismatic."""
    R2 = "R2"
    """No circuit has three prismatic joints in a row."""
    M1 = "M1"
    """At least one link is rigid. The ground is, so every mechanism keeps this rule."""
    M2 = "M2"
    """No clamp joins two rigid links, the ground among them."""


def joint_count(links: int, dof: int) -> int | None:
    """How many joints Gruebler's count gives a closed chain, or None if there is no such chain."""
    if dof < 1:
        raise InputError(f"A chain that moves has a dof of 1 or more, not {dof}.")
    if links < 1:
        raise InputError(f"links is {links}. The smallest chain with a dof of {dof} has {dof + 3} links.")
    check_chain_links(links, _MAX_STREAMED_LINKS)
    joints, odd = divmod(3 * (links - 1) - dof, 2)
    return None if odd or joints < links else joints


def check_chain_links(links: int, most: int) -> None:
    """Refuse chains that have more than the `most` links."""
    if links > most:
        raise LimitError(f"Chains of {links} links are past the limit of {most} links in a chain.")


class AtlasDefinition(Model):
    """A family of mechanisms: every chain of some sizes, with one ground and any of some types."""

    format: Literal[1] = 1
    """The version of this shape."""
    name: str
    """What commands and queries call it."""
    description: str = Field(default="", max_length=500)
    """A line for the list of atlases."""
    min_links: int = Field(default=4, ge=1)
    """The fewest links in a mechanism, the ground among them."""
    max_links: int = Field(ge=1)
    """The most links in a mechanism."""
    dof: int = Field(default=1, ge=1)
    """Degrees of freedom."""
    link_types: tuple[LinkType, ...] = (LinkType.RIGID,)
    """The types of the moving links."""
    joint_types: tuple[JointType, ...] = (JointType.REVOLUTE,)
    """The types of the joints."""
    max_prismatic: int | None = Field(default=None, ge=0)
    """At most this many prismatic joints in a mechanism."""
    rules: tuple[Rule, ...] = ()
    """The conditions that every mechanism keeps."""
    shared_pins: bool = Field(default=False, exclude_if=operator.not_)
    """Whether a revolute joint may join three links or more."""

    @field_validator("name")
    @classmethod
    def _plain_name(cls, name: str) -> str:
        if not re.fullmatch(r"[A-Za-z][A-Za-z0-9_-]{0,63}", name):
            raise PydanticCustomError(
                "name", "use up to 64 letters, digits, '-' and '_', starting with a letter"
            )
        return name

    @field_validator("description")
    @classmethod
    def _one_line(cls, text: str) -> str:
        return " ".join(one_line(text).split())

    @field_validator("max_links")
    @classmethod
    def _within_limit(cls, links: int) -> int:
        check_chain_links(links, MAX_ATLAS_LINKS)
        return links

    @field_validator("link_types")
    @classmethod
    def _moving_links(cls, kinds: tuple[LinkType, ...]) -> tuple[LinkType, ...]:
        moving = tuple(kind for kind in LINK_TYPES if kind in kinds and kind is not LinkType.GROUND)
        if not moving:
            raise PydanticCustomError("types", "list RIGID, FLEXIBLE or both")
        return moving

    @field_validator("joint_types")
    @classmethod
    def _each_joint_type_once(cls, kinds: tuple[JointType, ...]) -> tuple[JointType, ...]:
        if JointType.SLOT in kinds:
            raise PydanticCustomError(
                "types", "an atlas holds a SLOT as a block with a slider and a pin, so list PRISMATIC instead"
            )
        if not kinds:
            raise PydanticCustomError("types", "list REVOLUTE, PRISMATIC, FLEXURE, CLAMPED or several")
        return tuple(kind for kind in JOINT_TYPES if kind in kinds)

    @field_validator("rules")
    @classmethod
    def _each_rule_once(cls, rules: tuple[Rule, ...]) -> tuple[Rule, ...]:
        return tuple(rule for rule in Rule if rule in rules)

    @model_validator(mode="after")
    def _has_chains(self) -> Self:
        if not self.link_counts:
            raise PydanticCustomError(
                "sizes",
                f"No chain with a dof of {self.dof} has from {self.min_links} to {self.max_links} links. "
                f"Set minLinks and maxLinks to hold {self.dof + 3}, {self.dof + 5} or a later size",
            )
        return self

    @model_validator(mode="after")
    def _can_share_pins(self) -> Self:
        if self.shared_pins and JointType.REVOLUTE not in self.joint_types:
            raise PydanticCustomError("types", "A shared pin is REVOLUTE. Add that to jointTypes")
        if self.shared_pins and self.link_counts[-1] > _MAX_LINKS_WITH_SHARED_PINS:
            raise LimitError(
                f"Chains of {self.link_counts[-1]} links are past the limit of {_MAX_LINKS_WITH_SHARED_PINS} "
                "links in a chain with shared pins. Lower maxLinks."
            )
        return self

    @property
    def link_counts(self) -> tuple[int, ...]:
        """The sizes of its chains."""
        sizes = range(self.min_links, self.max_links + 1)
        return tuple(links for links in sizes if joint_count(links, self.dof))


def _one_dof_family(
    family: str, about: str, joints: tuple[JointType, ...], **shared: Any
) -> list[AtlasDefinition]:
    """The four atlases that differ only in the prismatic joints that they allow."""
    rules = shared.pop("rules", ())
    sliding = (*joints, JointType.PRISMATIC)
    variants: dict[str, tuple[str, dict[str, Any]]] = {
        "R": ("no prismatic joints", {"joint_types": joints}),
        "ROneP": ("at most one prismatic joint", {"max_prismatic": 1}),
        "RPrules": ("prismatic joints that keep R1 and R2", {"rules": (Rule.R1, Rule.R2, *rules)}),
        "RP": ("any prismatic joints", {}),
    }
    return [
        AtlasDefinition(
            name=f"{family}OneDof{suffix}",
            description=f"{about}, with {sliders}.",
            **{"joint_types": sliding, "rules": rules, **shared, **own},
        )
        for suffix, (sliders, own) in variants.items()
    ]


def _pinned(name: str, dof: int, max_links: int) -> AtlasDefinition:
    freedom = f"{dof} degrees of freedom" if dof > 1 else "one degree of freedom"
    description = f"Rigid mechanisms of {dof + 3} to {max_links} links and {freedom}, with revolute joints."
    return AtlasDefinition(
        name=name, description=description, min_links=dof + 3, max_links=max_links, dof=dof
    )


STANDARD: dict[str, AtlasDefinition] = {
    definition.name: definition
    for definition in (
        *_one_dof_family("Rigid", "Rigid mechanisms of 4 to 8 links", (JointType.REVOLUTE,), max_links=8),
        *_one_dof_family(
            "Compliant",
            "Mechanisms of 4 and 6 links that may have flexible links, flexures and clamps",
            (JointType.REVOLUTE, JointType.FLEXURE, JointType.CLAMPED),
            max_links=6,
            link_types=(LinkType.RIGID, LinkType.FLEXIBLE),
            rules=(Rule.M1, Rule.M2),
        ),
        _pinned("RigidOneDofR10", dof=1, max_links=10),
        _pinned("RigidOneDofR12", dof=1, max_links=12),
        _pinned("RigidTwoDofR", dof=2, max_links=9),
        _pinned("RigidThreeDofR", dof=3, max_links=10),
        AtlasDefinition(
            name="RigidOneDofRShared",
            description="Rigid mechanisms of 4 to 10 links, whose pins may join three links or more.",
            max_links=10,
            shared_pins=True,
        ),
    )
}
"""The standard atlases by name. An atlas comes before any that holds it."""

_GEARED_WITH_SLIDERS = tuple(
    AtlasDefinition(
        name=f"Rigid{word}DofRPrules",
        description=f"Rigid mechanisms of up to {dof + 5} links and {dof} degrees of freedom, with sliders.",
        max_links=dof + 5,
        dof=dof,
        joint_types=(JointType.REVOLUTE, JointType.PRISMATIC),
        rules=(Rule.R1, Rule.R2),
    )
    for word, dof in (("Two", 2), ("Three", 3))
)
"""Where a task with couplings and sliders, such as a rack, is searched. They are built on demand."""


def default_atlas(
    link_types: Iterable[LinkType], joint_types: Iterable[JointType], dof: int = 1
) -> AtlasDefinition:
    """The smallest atlas of ours that has these types. Give one joint type for each joint."""
    links, joints = set(link_types) - {LinkType.GROUND}, list(joint_types)
    sliders = joints.count(JointType.PRISMATIC)
    for atlas in (*STANDARD.values(), *_GEARED_WITH_SLIDERS):
        if (
            atlas.dof == dof
            and links <= set(atlas.link_types)
            and set(joints) <= set(atlas.joint_types)
            and (atlas.max_prismatic is None or sliders <= atlas.max_prismatic)
        ):
            return atlas
    raise InputError(
        f"No standard atlas has these link and joint types with a dof of {dof}. "
        "Define one, and give its file to `mechatlas ingest`."
    )


def parse_definition(data: Mapping[str, Any] | AtlasDefinition) -> AtlasDefinition:
    """A user's own atlas, from plain data.

    >>> parse_definition({"name": "Five", "maxLinks": 7, "dof": 2}).link_counts
    (5, 7)
    """
    version = data.get("format") if isinstance(data, Mapping) else None
    if isinstance(version, int) and version > 1:
        raise refuse(("format",), f"format {version} is from a newer release. Upgrade to read it.")
    definition = parse(AtlasDefinition, data)
    if STANDARD.get(definition.name, definition) != definition:
        raise refuse(("name",), f"{definition.name} is a standard atlas. Choose another name.")
    return definition
