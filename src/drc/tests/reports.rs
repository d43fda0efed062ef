use super::*;
use crate::design::rules::Unenforced;
use crate::report::{CheckOptions, CheckReport, check};

fn report(mut sketch: Sketch) -> CheckReport {
    let (rule, layer, file) = ("MINSTEP 0.04".into(), "m1".into(), "pdk/tech.lef".into());
    sketch.design.tech.unenforced.push(Unenforced { rule, layer, file, line: 12 });
    check(&sketch.design, &CheckOptions::default())
}

/// A short, a spacing violation and an open, with the nets defined in the given order.
fn faulty(order: [&str; 2]) -> CheckReport {
    let sketch = Sketch::new(METAL, plain_spacing(10)).with(order[0], &[]).with(order[1], &[]);
    let pins = sketch.pin("clk", &[[0, 0, 10, 10]]).pin("clk", &[[500, 0, 510, 10]]);
    let wires = pins.with("clk", &[[0, 0, 100, 10]]).with("d[\"0\"]", &[[50, 5, 60, 95]]);
    report(wires.blockage([0, 100, 200, 200], Margin::Drawn))
}

const NETS: [&str; 2] = ["clk", "d[\"0\"]"];

#[test]
fn text() {
    insta::assert_snapshot!(faulty(NETS).to_text());
}

#[test]
fn json() {
    insta::assert_snapshot!(faulty(NETS).to_json());
}

#[test]
fn openroad() {
    insta::assert_snapshot!(faulty(NETS).to_openroad());
}

#[test]
fn the_order_of_nets_does_not_show() {
    assert_eq!(faulty(NETS).to_json(), faulty([NETS[1], NETS[0]]).to_json());
}

#[test]
fn with_a_rule_unenforced_the_verdict_is_not_clean() {
    let report = report(Sketch::new(METAL, Rules::default()));
    assert!(report.is_clean());
    assert!(report.to_text().ends_with("sketch: no violations; 1 rule not enforced\n"));
}
