use std::fs;
use std::io::Error;

use super::{DEF, LEF, edited};
use crate::design::{Design, Wiring};
use crate::io::atomic::write_atomically;

const OLD: &str = "\n  + ROUTED M1 ( 100 100 ) ( 500 * ) V12 ( * 900 )";

fn wiring_of_b(def: &str) -> Wiring {
    let design = Design::parse(LEF, def).unwrap();
    design.nets[design.nets.find("b").unwrap()].wiring.clone()
}

/// The wiring that DEF paths stand for.
fn wiring(paths: &str) -> Wiring {
    wiring_of_b(&edited(DEF, OLD, &format!("\n+ ROUTED {paths}")))
}

/// `def` as it is written once `net` has new wiring.
fn rerouted(def: &str, net: &str, wiring: Wiring) -> String {
    let (mut design, mut out) = (Design::parse(LEF, def).unwrap(), Vec::new());
    design.set_wiring(design.nets.find(net).unwrap(), wiring);
    design.write_to(&mut out).unwrap();
    String::from_utf8(out).unwrap()
}

#[test]
fn only_the_routed_net_changes_and_a_new_path_follows_each_via() {
    let new = "SIGNAL
  + ROUTED M1 ( 0 0 ) ( 400 0 )
    NEW M2 ( 400 0 ) ( 400 600 )
    NEW M1 ( 400 0 ) V12
    NEW M1 ( 400 600 ) V12 ;";
    let wiring = wiring("M1 ( 0 0 ) ( 400 * ) V12 ( * 600 ) V12");
    let expected = edited(DEF, "SIGNAL ;", new);
    assert_eq!(rerouted(DEF, "a", wiring.clone()), expected);
    assert_eq!(rerouted(&DEF.replace('\n', "\r\n"), "a", wiring), expected.replace('\n', "\r\n"));
}

#[test]
fn old_wiring_goes_but_fixed_wiring_options_and_comments_stay() {
    let expected = edited(&edited(DEF, OLD, "\n"), "T 2", "T 2\n  + ROUTED M1 ( 0 0 ) V12");
    assert_eq!(rerouted(DEF, "b", wiring("M1 ( 0 0 ) V12")), expected);
}

#[test]
fn written_wiring_loads_as_it_was() {
    let paths = "M1 ( 0 0 0 ) ( 400 * 70 ) V12 FE ( * -600 ) RECT ( -50 -90 50 200 )
        NEW M1 TAPERRULE wide ( 0 800 ) ( 400 * ) NEW M3 ( 7 7 ) RECT ( 10 10 90 90 )";
    for def in [DEF.to_owned(), edited(DEF, "WEIGHT 2", "NONDEFAULTRULE wide")] {
        assert_eq!(wiring_of_b(&rerouted(&def, "b", wiring(paths))), wiring(paths));
    }
}

#[test]
fn a_generated_via_is_defined_once() {
    let wiring = wiring("M2 ( 0 0 ) R23_1cut");
    let definition = "- R23_1cut + RECT M2 ( -50 -80 ) ( 50 80 ) + RECT V2 ( -50 -50 ) ( 50 50 ) \
        + RECT M3 ( -80 -50 ) ( 80 50 ) ;\nEND VIAS\nCOMPONENTS";
    let first = rerouted(DEF, "a", wiring.clone());
    assert!(first.contains(&format!("VIAS 1 ;\n{definition}")), "{first}");
    assert_eq!(rerouted(&first, "a", wiring.clone()), first);
    let with_section = edited(DEF, "COMPONENTS", "VIAS 0 ;\nEND VIAS\nCOMPONENTS");
    assert_eq!(rerouted(&with_section, "a", wiring), first);
}

#[test]
fn bytes_that_are_not_utf8_survive_gzip_and_back() {
    let folder = tempfile::tempdir().unwrap();
    let [lef, def, packed, out] = ["lef", "def", "def.gz", "out"].map(|n| folder.path().join(n));
    let bytes = [b"# \xb5m\n", DEF.as_bytes()].concat();
    fs::write(&lef, LEF).unwrap();
    fs::write(&def, &bytes).unwrap();
    Design::load(&[&lef], def).unwrap().write_def(&packed).unwrap();
    Design::load(&[&lef], packed).unwrap().write_def(&out).unwrap();
    assert_eq!(fs::read(out).unwrap(), bytes);
}

#[test]
fn a_failed_write_leaves_the_old_file_and_nothing_else() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("out.def");
    fs::write(&path, "old").unwrap();
    let result =
        write_atomically(&path, |out| out.write_all(b"new").and(Err(Error::other("full"))));
    assert!(result.unwrap_err().to_string().ends_with("out.def: full"));
    assert_eq!(fs::read_to_string(path).unwrap(), "old");
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 1);
}
