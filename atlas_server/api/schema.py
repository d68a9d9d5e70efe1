"""The whole GraphQL schema. `python -m atlas_server.api.schema` prints it."""

import strawberry

from atlas_server.api import (
    analysis,
    compliant,
    files,
    linkages,
    loads,
    pages,
    plates,
    service,
    structure,
    synthesis,
    textbook,
)
from atlas_server.api.guard import Guard, GuardedSchema
from atlas_server.api.mirror import Mirror
from atlas_server.api.resolvers import Query, Subscription

MODULES = [
    structure.api,
    synthesis.api,
    files.api,
    linkages.api,
    pages.api,
    service.api,
    analysis.api,
    loads.api,
    plates.api,
    textbook.api,
    compliant.api,
]


def build_schema() -> strawberry.Schema:
    mirror = Mirror(MODULES)
    return GuardedSchema(mirror.type_of(Query), subscription=mirror.type_of(Subscription), extensions=[Guard])


if __name__ == "__main__":
    print(build_schema())
