"""Routing a design in parts on a Dask cluster. It needs the extra `ripup[cluster]`.

with distributed.Client("tcp://scheduler:8786") as client:
    result = ripup.cluster.route(client, ["tech.lef", "cells.lef"], "placed.def", "routed.def", parts=100)
"""

from ripup.cluster.events import Parts
from ripup.cluster.routing import route

__all__ = ["Parts", "route"]
