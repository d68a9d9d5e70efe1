"""Plates, layers and pins, over GraphQL."""

from atlas_server.api.resolvers import Resolvers

api = Resolvers()
