//! What is wrong before routing begins.

use super::{RAIL, check, design};

#[test]
fn shorts_in_the_input_are_told_by_check_and_before_routing() {
    let placed_at = |y| {
        let folder = design(&format!("- VSS ( * VSS ) {RAIL} ;"), "- n ( u2 B ) ;");
        folder.edit("t.def", "( 3000 1000 )", &format!("( 3000 {y} )"));
        folder
    };
    // Spacing between fixed shapes is none of the router's business.
    check(&placed_at(651), 0);
    assert!(check(&placed_at(650), 1).starts_with("short on m1"));
    let log = placed_at(650).run("route --lef t.lef --def t.def --output r.def", 1).stderr;
    assert!(log.starts_with("warning: short in the input: net n and net VSS"), "{log}");

    let wire = |y| format!("- n ( u2 B ) ; - m + FIXED m1 ( 3500 {y} ) ( 3900 * ) ;");
    check(&design("", &wire(1801)), 0);
    assert!(check(&design("", &wire(1800)), 1).starts_with("short on m1"));
}

#[test]
fn a_pad_within_its_pin_is_no_nearer_to_a_slant_than_the_pin() {
    let slope = "- m + POLYGON m1 ( 1800 1700 ) ( 2300 1700 ) ( 2300 2200 ) ;";
    let via_at = |x| design(slope, &format!("- n ( u1 B ) + ROUTED m1 ( {x} 1700 ) up ;"));
    check(&via_at(1700), 0);
    assert!(check(&via_at(1701), 1).starts_with("spacing on m1"));
}

#[test]
fn cells_that_overlap_are_named() {
    let warnings = |x| {
        let folder = design("", "");
        folder.edit("t.def", "( 3000 1000 )", &format!("( {x} 1000 )"));
        folder.run("check --lef t.lef --def t.def", 0).stderr
    };
    assert_eq!(warnings(2000), "");
    assert!(warnings(1999).contains("cells overlap: `u1` and `u2`"));
}
