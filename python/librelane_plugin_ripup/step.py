"""The step: ripup routes the state's DEF, and OpenROAD brings the other views up to date."""

import os
from pathlib import Path as File
from typing import ClassVar, Literal

from librelane.common import Path
from librelane.config import Variable
from librelane.logging import info
from librelane.state import DesignFormat, State
from librelane.steps import MetricsUpdate, OpenROAD, OpenROADStep, Step, StepError, ViewsUpdate

import ripup
from librelane_plugin_ripup.metrics import metrics
from librelane_plugin_ripup.options import lefs, options
from ripup.tcl import SCRIPTS

FOLDER = File(__file__).parent


@Step.factory.register()
class DetailedRouting(OpenROADStep):
    """
    Routes the design with ripup, and mends its antennas with jumpers and diodes.
    It takes the place of `OpenROAD.DetailedRouting`, and reads the same variables.
    """

    id = "Ripup.DetailedRouting"
    name = "Detailed Routing (ripup)"

    inputs: ClassVar = [DesignFormat.DEF, DesignFormat.ODB.mkOptional()]
    config_vars: ClassVar = [
        *OpenROAD.DetailedRouting.config_vars,
        # The flow's own gate knows only the step that this one replaces.
        Variable("RUN_DRT", bool, "Enables detailed routing.", default=True),
        Variable(
            "RIPUP_EFFORT", Literal["fast", "normal", "best"], "How much time to trade for wire.", default="normal"
        ),
    ]

    script = ""

    def get_script_path(self) -> str:
        return str(FOLDER / self.script)

    def run(self, state_in: State, **kwargs: object) -> tuple[ViewsUpdate, MetricsUpdate]:
        if not self.config["RUN_DRT"]:
            return {}, {}
        has_database = state_in.get_by_df(DesignFormat.ODB) is not None
        if self.config["NON_DEFAULT_RULES"] or self.config["DRT_ASSIGN_NDR"]:
            if not has_database:
                raise StepError(f"{self.id}: non-default rules need the ODB view, in which OpenROAD creates them")
            state_in = State(state_in, overrides=self.openroad("rules.tcl", state_in)[0])
        routed = self.file("routed.def" if has_database else "def")
        figures = self.route(str(state_in[DesignFormat.DEF]), routed)
        if not has_database:
            return {DesignFormat.DEF: Path(routed)}, figures
        views, database_figures = self.openroad("load.tcl", state_in, _RIPUP_DEF=routed)
        return views, {**database_figures, **figures}

    def route(self, placed: str, routed: str) -> MetricsUpdate:
        try:
            design = ripup.load(lefs(self.config, self.toolbox), placed)
            result = ripup.route(design, progress=self.tell, **options(self.config))
            # The flow's checkers count antennas apart, and at their true limits.
            rules = ripup.check(design)
            design.write_def(routed)
            rules.write(self.file("drc"), "openroad")
            rules.write(self.file("drc.xml"), "lyrdb")
        except ripup.Error as error:
            raise StepError(f"{self.id}: {error}") from None
        self.summarise(result, rules)
        return metrics(result, rules, ripup.check(design, antenna=True))

    def summarise(self, result: ripup.RouteResult, rules: ripup.CheckResult) -> None:
        for warning in dict.fromkeys(result.warnings):
            self.warn(warning)
        for diode in result.diodes:
            info(f"Diode {diode.instance} on net {diode.net}, for gate {diode.gate}")
        if rules.unenforced:
            self.warn(f"Not enforced: {', '.join(sorted({it.rule for it in rules.unenforced}))}")
        info(rules.render().splitlines()[-1])

    def tell(self, event: ripup.Event) -> None:
        if isinstance(event, ripup.Round):
            info(f"Round {event.number}: {event.violations} violations, {event.wire_um:.0f} um, {event.vias} vias")

    def openroad(self, script: str, state: State, **variables: str) -> tuple[ViewsUpdate, MetricsUpdate]:
        self.script = script
        env = {**os.environ, "_RIPUP_TCL": str(SCRIPTS["openroad"]), **variables}
        log = os.path.join(self.step_dir, f"openroad-{File(script).stem}.log")
        return super().run(state, env=env, log_to=log)

    def file(self, extension: str) -> str:
        return os.path.join(self.step_dir, f"{self.config['DESIGN_NAME']}.{extension}")
