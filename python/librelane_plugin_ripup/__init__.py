"""A LibreLane step that routes with ripup. LibreLane finds this package by its name.

meta:
  substituting_steps:
    OpenROAD.DetailedRouting: Ripup.DetailedRouting
"""

from librelane_plugin_ripup.step import DetailedRouting
from ripup import __version__

__all__ = ["DetailedRouting", "__version__"]
