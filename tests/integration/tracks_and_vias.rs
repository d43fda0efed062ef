//! `ripup route` without `TRACKS`, and with `--double-vias`.

use crate::common::{Folder, LEFS};
use serde_json::Value;

const VIA_RULE: &str = "\
VIARULE R23 GENERATE
  LAYER M2 ; ENCLOSURE 0 0.03 ;
  LAYER M3 ; ENCLOSURE 0.03 0 ;
  LAYER V2 ; RECT -0.05 -0.05 0.05 0.05 ; SPACING 0.24 BY 0.24 ;
END R23
END LIBRARY";

/// Routes and checks a DEF, and returns the log.
#[track_caller]
fn route(folder: &Folder, def: &str, options: &str) -> String {
    let files = format!("{LEFS} --def {def} --guide route.guide --output routed.def");
    let log = folder.run(&format!("route {files} {options}"), 0).stderr;
    folder.run(&format!("check {LEFS} --def routed.def"), 0);
    log
}

#[test]
fn layers_without_tracks_get_them() {
    for (dropped, named) in [(" LAYER M", "M1, M2, M3, M4, M5;"), (" LAYER M3", "M3;")] {
        let folder = Folder::with_demo();
        let def = folder.read("placed.def");
        let kept =
            def.lines().filter(|line| !(line.starts_with("TRACKS") && line.contains(dropped)));
        folder.write("placed.def", kept.collect::<Vec<_>>().join("\n"));
        let log = route(&folder, "placed.def", "");
        assert!(log.contains(&format!("no TRACKS for {named}")), "{log}");
    }
}

#[test]
fn vias_are_doubled_where_that_is_legal() {
    let folder = Folder::with_demo();
    folder.edit("tech.lef", "END LIBRARY", VIA_RULE);
    route(&folder, "placed.def", "");
    assert!(!folder.read("routed.def").contains("2cut"));
    let [(log, one), (_, four)] = [1, 4].map(|threads| {
        let options = format!("--double-vias --threads {threads} --json run.json");
        (route(&folder, "placed.def", &options), folder.read("routed.def"))
    });
    assert!(one == four);

    let nets = one.split_once("\nNETS ").unwrap().1;
    let names = ["V34_DOUBLE", "R23_2cut_E", "R23_2cut_W", "R23_2cut_N", "R23_2cut_S"];
    let counts = names.map(|name| nets.matches(name).count());
    assert!(counts.iter().all(|&count| count > 0), "{counts:?}");
    assert!(nets.contains("V23_VH"), "some vias have no room for a second cut");
    let figures: Value = serde_json::from_str(&folder.read("run.json")).unwrap();
    let doubled: usize = counts.iter().sum();
    assert_eq!(figures["multi_cut_vias"], doubled);
    assert!(log.contains(&format!("{doubled} of {} vias", figures["vias"])), "{log}");

    // The vias that the first run defined serve the second.
    folder.write("again.def", folder.read("routed.def"));
    route(&folder, "again.def", "--double-vias");
    assert_eq!(folder.read("routed.def").matches("- R23_2cut").count(), 4);
}
