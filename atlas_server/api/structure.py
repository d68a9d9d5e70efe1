"""The queries about structure: atlases, chains, mechanisms and patterns."""

from typing import Annotated, cast

from strawberry import ID

from atlas_server.api.context import Context
from atlas_server.api.pages import After, First, Skip
from atlas_server.api.resolvers import Resolvers
from atlas_server.catalogue import AtlasInfo, Identity, Match, MechanismFilter, Page
from atlas_server.operations.sketches import SketchStyle
from linksynth.model import Model
from linksynth.task.alternative import Role
from linksynth.task.pattern import Pattern, PatternJoint, PatternLink
from linksynth.topology.chain import Chain
from linksynth.topology.graph import JointType, LinkType
from linksynth.topology.mechanism import Mechanism

api = Resolvers()
api.rename(AtlasInfo, "Atlas")
api.rename(Pattern, "GraphInput")
api.rename(PatternLink, "GraphLinkInput")
api.rename(PatternJoint, "GraphJointInput")
api.rename(MechanismFilter, "MechanismFilter")
api.properties(Chain, "link_count", "joint_count", "dof", "name", "graph6")
api.properties(Chain, "planar", "loop_sizes", "symmetry_count", "shared_pin_count")
api.properties(Mechanism, "chain", "name", "title", "symmetry_count")

AtlasName = Annotated[str, "The name of an ingested atlas."]
Where = Annotated[MechanismFilter | None, "Keeps only the mechanisms that pass every test in it."]
Style = Annotated[SketchStyle, "As a linkage or as a graph."]


class GraphLink(Model):
    """A link of a mechanism."""

    id: str
    """Its row in the mechanism's key, from 0."""
    type: LinkType
    """What kind of link it is."""


class GraphJoint(Model):
    """A joint of a mechanism."""

    type: JointType
    """What kind of joint it is."""
    links: tuple[str, ...]
    """The two links that it joins, or the three or more on a shared pin."""


class LinkCount(Model):
    """How many links of a chain have one number of joints."""

    degree: int
    """The number of joints: 2 for binary links, 3 for ternary links."""
    count: int
    """The number of such links."""


@api.query
def atlases(context: Context) -> list[AtlasInfo]:
    """The standard atlases, ingested or not, and the user's own."""
    return context.atlas.atlases()


@api.query
def chains(
    context: Context,
    links: Annotated[int, "How many links."],
    dof: Annotated[int, "How many degrees of freedom."] = 1,
    first: First = 50,
    after: After = None,
) -> Page[Chain]:
    """The kinematic chains of one size, by ascending Degree Code."""
    return context.atlas.chains(links, dof, first=first, after=after)


@api.query
def chain(context: Context, degree_code: Annotated[str, "Such as 51, the four-bar."]) -> Chain:
    """The chain with this Degree Code."""
    return context.atlas.chain(degree_code)


@api.query
def mechanisms(
    context: Context,
    atlas: AtlasName,
    where: Where = None,
    first: First = 50,
    after: After = None,
    skip: Skip = 0,
) -> Page[Mechanism]:
    """The mechanisms of an atlas, simplest first."""
    return context.atlas.mechanisms(atlas, where, first=first, after=after, skip=skip)


@api.query
def mechanism(
    context: Context,
    key: Annotated[str, "Such as 1110.101.11.0, the four-bar."],
    anywhere: Annotated[bool, "Answer even if no ingested atlas holds it."] = False,
) -> Mechanism | None:
    """The mechanism with this key, or null if no ingested atlas holds it."""
    return context.atlas.mechanism(key, anywhere=anywhere)


@api.query
def identify(
    context: Context, graph: Annotated[Pattern, "A type that is left out is RIGID or REVOLUTE."]
) -> Identity:
    """The key of a typed graph, however its links are named or ordered."""
    return context.atlas.identify(graph)


@api.query
def match(
    context: Context,
    atlas: AtlasName,
    pattern: Annotated[Pattern, "A type that is left out matches any."],
    where: Where = None,
    first: First = 50,
    after: After = None,
    skip: Skip = 0,
) -> Page[Mechanism]:
    """The mechanisms that contain the pattern, perhaps with more joints between its links; simplest first."""
    page = context.atlas.match(atlas, pattern, where, first=first, after=after, skip=skip)
    return cast(Page[Mechanism], page)


@api.field(Chain)
def assortment(chain: Chain) -> list[LinkCount]:
    """How many binary, ternary and larger links it has."""
    return [LinkCount(degree=degree, count=count) for degree, count in chain.assortment.items()]


@api.field(Chain, name="inversions", blocking=True)
def chain_inversions(chain: Chain, context: Context) -> list[Mechanism]:
    """The different rigid, pinned mechanisms that a choice of ground gives."""
    context.count_inversions(chain.link_count)
    return [Mechanism(key=key) for key in chain.inversions]


@api.field(Chain, name="sketch", blocking=True)
def chain_sketch(chain: Chain, context: Context, style: Style = SketchStyle.LINKAGE) -> str:
    """A picture of it, as SVG."""
    return context.atlas.sketch(chain, style)


@api.field(Mechanism)
def degree_code(
    mechanism: Mechanism, base: Annotated[int, "More than the key's largest digit."] = 5
) -> list[str]:
    """The rows of the key, read in `base` and written in decimal."""
    return mechanism.degree_code(base)


@api.field(Mechanism)
def links(mechanism: Mechanism) -> list[GraphLink]:
    """Its links, in the order of the key's rows."""
    return [GraphLink(id=str(row), type=kind) for row, kind in enumerate(mechanism.graph.links)]


@api.field(Mechanism)
def joints(mechanism: Mechanism) -> list[GraphJoint]:
    """Its joints, in the order in which the key lists them, and then its shared pins."""
    return [GraphJoint(type=kind, links=tuple(map(str, ends))) for ends, kind in mechanism.graph.all_joints]


@api.field(Mechanism, name="atlases")
async def holders(mechanism: Mechanism, context: Context) -> list[str]:
    """The ingested atlases that hold it."""
    return list(await context.holders(mechanism.key))


@api.field(Mechanism, blocking=True)
def inversions(mechanism: Mechanism, context: Context) -> list[Mechanism]:
    """The other mechanisms that the same links and joints give when another rigid link is the ground."""
    context.count_inversions(len(mechanism.graph.links))
    return list(mechanism.inversions)


@api.field(Mechanism)
def matched(mechanism: Mechanism) -> list[Role] | None:
    """In the answer to `match`: which link plays each link of the pattern. Elsewhere null."""
    return list(mechanism.matched) if isinstance(mechanism, Match) else None


@api.field(Mechanism, blocking=True)
def sketch(
    mechanism: Mechanism,
    context: Context,
    style: Style = SketchStyle.LINKAGE,
    highlight: Annotated[list[ID] | None, "Links to set off. Left out: those that `matched` lists."] = None,
) -> str:
    """A picture of it, as SVG."""
    found = [role.link for role in matched(mechanism) or ()]
    return context.atlas.sketch(mechanism, style, found if highlight is None else highlight)


@api.field(Role)
def link(role: Role) -> str:
    """The id of the mechanism's link, which is its row in the key."""
    return str(role.link)
