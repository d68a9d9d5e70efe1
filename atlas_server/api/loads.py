"""Efforts and the forces in the joints, over GraphQL."""

from atlas_server.api.resolvers import Resolvers

api = Resolvers()
