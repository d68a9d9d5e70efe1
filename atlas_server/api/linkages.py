"""Where a linkage that is returned promises more than one that is taken."""

from atlas_server.api.resolvers import Resolvers
from linksynth.model import Pair
from linksynth.model.linkage import Link, Point
from linksynth.topology.graph import LinkType

api = Resolvers()


@api.field(Point)
def at(point: Point) -> Pair:
    """Where it is drawn, as x and y."""
    assert point.at is not None
    return point.at


@api.field(Link, name="type")
def link_type(link: Link) -> LinkType:
    """What kind of link it is."""
    return link.kind
