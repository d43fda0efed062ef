//! `ripup route` on designs that are wired already, in whole or in part.

use crate::common::{Folder, LEFS};

fn route(folder: &Folder, from: &str, to: &str, options: &str) {
    folder
        .run(&format!("route {LEFS} --def {from} --guide route.guide --output {to} {options}"), 0);
    folder.run(&format!("check {LEFS} --def {to}"), 0);
}

fn routed() -> Folder {
    let folder = Folder::with_demo();
    route(&folder, "placed.def", "routed.def", "");
    folder
}

/// The statements of the `NETS` section.
fn nets(folder: &Folder, file: &str) -> Vec<String> {
    let def = folder.read(file);
    let section = def.split_once("\nNETS ").unwrap().1.split_once("END NETS").unwrap().0;
    section.split(';').skip(1).map(|net| net.trim().to_owned()).collect()
}

fn name(net: &str) -> &str {
    net.split_whitespace().nth(1).unwrap()
}

fn changed(folder: &Folder, before: &str, after: &str) -> Vec<String> {
    let pairs = nets(folder, before).into_iter().zip(nets(folder, after));
    pairs.filter(|(old, new)| old != new).map(|(old, _)| name(&old).to_owned()).collect()
}

/// The net with the most paths.
fn largest(folder: &Folder) -> String {
    nets(folder, "routed.def").into_iter().max_by_key(String::len).unwrap()
}

#[test]
fn routing_a_clean_result_again_changes_no_byte() {
    let folder = routed();
    route(&folder, "routed.def", "again.def", "");
    assert!(folder.read("again.def") == folder.read("routed.def"));
}

#[test]
fn a_cut_net_is_mended_and_keeps_its_other_paths() {
    let folder = routed();
    let net = largest(&folder);
    let cut =
        net.lines().filter(|line| line.contains("NEW M3") && line.contains(") (")).max().unwrap();
    folder.edit("routed.def", &format!("{cut}\n"), "");
    folder.run(&format!("check {LEFS} --def routed.def"), 1);
    route(&folder, "routed.def", "mended.def", "");
    assert_eq!(changed(&folder, "routed.def", "mended.def"), [name(&net)]);
    let mended = folder.read("mended.def");
    let kept = net.lines().filter(|line| mended.contains(line)).count();
    assert!(10 * kept >= 9 * net.lines().count(), "{kept} paths are left");
}

#[test]
fn swapping_two_cells_disturbs_few_nets() {
    let folder = routed();
    let def = folder.read("routed.def");
    let cells: Vec<_> =
        def.lines().filter(|line| line.contains("NAND2") && line.contains("PLACED")).collect();
    let master = |line: &str| line.split_whitespace().nth(2).map(str::to_owned);
    let (a, b) = (cells[0], *cells.iter().rfind(|cell| master(cell) == master(cells[0])).unwrap());
    let [(a_name, a_place), (b_name, b_place)] =
        [a, b].map(|line| line.split_once("PLACED").unwrap());
    folder.edit("routed.def", a, &format!("{a_name}PLACED{b_place}"));
    folder.edit("routed.def", b, &format!("{b_name}PLACED{a_place}"));
    for threads in [1, 3] {
        route(&folder, "routed.def", &format!("{threads}.def"), &format!("--threads {threads}"));
    }
    let count = changed(&folder, "routed.def", "1.def").len();
    assert!((4..35).contains(&count), "{count} nets changed");
    assert!(folder.read("1.def") == folder.read("3.def"));
}

#[test]
fn reroute_forces_the_nets_that_match() {
    let folder = routed();
    let net = largest(&folder);
    // A harmless repeat, which only routing anew takes away.
    let path = net.lines().find(|line| line.contains("NEW")).unwrap();
    folder.edit("routed.def", path, &format!("{path}\n{path}"));
    route(&folder, "routed.def", "kept.def", "");
    assert!(changed(&folder, "routed.def", "kept.def").is_empty());
    let glob = format!("?{}", &name(&net)[1..]);
    route(&folder, "routed.def", "forced.def", &format!("--reroute {glob}"));
    assert!(changed(&folder, "routed.def", "forced.def").contains(&name(&net).to_owned()));
    assert!(folder.read("forced.def").matches(path).count() < 2);

    let command = format!("route {LEFS} --def routed.def --output none.def --reroute nothing*");
    assert!(folder.run(&command, 2).stderr.contains("`nothing*`"));
    assert!(!folder.path("none.def").exists());
}

#[test]
fn fixed_wiring_stays_and_its_net_is_completed_from_it() {
    for status in ["FIXED", "COVER"] {
        let folder = routed();
        let net = largest(&folder);
        let (head, paths) = net.split_once("+ ROUTED").unwrap();
        let upper = paths
            .split("NEW")
            .map(str::trim)
            .filter(|path| !path.starts_with("M1") && path.contains(") ("));
        let fixed = format!("+ {status} {}", upper.step_by(3).collect::<Vec<_>>().join(" NEW "));
        folder.edit("placed.def", head.trim_end(), &format!("{head}{fixed}"));
        route(&folder, "placed.def", "completed.def", "");
        assert!(folder.read("completed.def").contains(&fixed));
        // Without the fixed wires the net falls apart, so the router has built on them.
        folder.edit("completed.def", &fixed, "");
        assert!(
            folder.run(&format!("check {LEFS} --def completed.def"), 1).stdout.contains("open")
        );
    }
}

#[test]
fn a_via_written_twice_is_reported_and_mended() {
    let folder = routed();
    let net = largest(&folder);
    let via =
        net.lines().find(|line| line.contains("NEW M2") && line.matches('(').count() == 1).unwrap();
    folder.edit("routed.def", via, &format!("{via}\n{via}"));
    let report = folder.run(&format!("check {LEFS} --def routed.def"), 1).stdout;
    assert!(report.starts_with("cut-short"), "{report}");
    route(&folder, "routed.def", "mended.def", "");
}
