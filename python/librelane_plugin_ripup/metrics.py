"""The figures of a run, under the names that LibreLane's checkers and reports read."""

import ripup


def metrics(result: ripup.RouteResult, rules: ripup.CheckResult, antennas: ripup.CheckResult) -> dict[str, int]:
    faults = [(it.objects[0].name, it.antenna.gate) for it in antennas.violations if it.antenna]
    nets = len({net for net, _ in faults})
    return {
        "route__drc_errors": len(rules.violations),
        "route__wirelength": round(result.wire_um),
        "route__vias": result.vias,
        "route__vias__singlecut": result.vias - result.multi_cut_vias,
        "route__vias__multicut": result.multi_cut_vias,
        "route__antenna_violation__count": nets,
        "antenna__violating__nets": nets,
        "antenna__violating__pins": len({gate for _, gate in faults}),
        "antenna_diodes_count": len(result.diodes),
    }
