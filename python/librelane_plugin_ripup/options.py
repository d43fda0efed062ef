"""From LibreLane's variables to ripup's options."""

from typing import Any

from librelane.common import Toolbox
from librelane.config import Config
from librelane.state import DesignFormat


def lefs(config: Config, toolbox: Toolbox) -> list[str]:
    technology = toolbox.filter_views(config, config["TECH_LEFS"])
    macros = toolbox.get_macro_views(config, DesignFormat.LEF)
    others = [*(config.get("PAD_LEFS") or []), *(config.get("EXTRA_LEFS") or [])]
    return [str(path) for path in [*technology, *config["CELL_LEFS"], *macros, *others]]


def options(config: Config) -> dict[str, Any]:
    low, high = config["RT_MIN_LAYER"], config["RT_MAX_LAYER"]
    clock = (config["RT_CLOCK_MIN_LAYER"] or low, config["RT_CLOCK_MAX_LAYER"] or high)
    return {
        "layers": (low, high),
        "clock_layers": None if clock == (low, high) else clock,
        "threads": config["DRT_THREADS"] or None,
        "effort": config["RIPUP_EFFORT"],
        **antenna_options(config),
    }


def antenna_options(config: Config) -> dict[str, Any]:
    if config["DRT_ANTENNA_REPAIR_ITERS"] == 0:
        return {}
    # The variable has the form cell/pin.
    cell = None if config["DRT_ANTENNA_REPAIR_JUMPER_ONLY"] else (config["DIODE_CELL"] or "").split("/")[0] or None
    return {
        "antenna": True,
        "antenna_margin": float(config["DRT_ANTENNA_REPAIR_MARGIN"]),
        "diode": cell,
        "diodes_only": config["DRT_ANTENNA_REPAIR_DIODE_ONLY"],
    }
