//! All features in one run.

use crate::antenna::demo_with_limit;
use crate::buses::{buses, number, route, with_buses};
use crate::common::LEFS;
use crate::timing_driven::add_clock_slack;

/// The macros' inputs are gates too, so the bits of buses need jumpers, which lengthen some.
#[test]
fn all_features_together_end_clean_with_the_lengths_matched() {
    let folder = with_buses(demo_with_limit(&["M1", "M2", "M3"], 120));
    let folder = add_clock_slack(folder, "bus.def", -50);
    let macros = folder.read("macros.lef").replace("INPUT ;", "INPUT ; ANTENNAGATEAREA 0.01 ;");
    folder.write("macros.lef", macros);
    let check = format!("check {LEFS} --lef macros.lef --def out.def --antenna");

    let plain = route(&folder, "bus.def", "--bus auto");
    assert!(folder.run(&check, 1).stdout.contains("net line["));
    assert!(buses(&plain).iter().any(|bus| number(bus, "spread_percent") > 2.0));

    let options = "--timing demo.timing --rc demo.rc --bus auto --match-length 2% --antenna \
                   --spread --double-vias";
    let all = route(&folder, "bus.def", options);
    folder.run(&check, 0);
    assert_eq!(buses(&all).len(), 4);
    assert!(buses(&all).iter().all(|bus| number(bus, "spread_percent") <= 2.0), "{all}");
    assert!(number(&all, "multi_cut_vias") > number(&plain, "multi_cut_vias"));
    let areas = all["spreading"].as_array().unwrap().iter().map(|it| number(it, "short_area_um2"));
    let areas = Vec::from_iter(areas);
    assert!(areas[areas.len() - 1] < areas[0], "{areas:?}");
}
