use ripup_parsers::def::{self, Component, Row, placement_blockage};
use ripup_parsers::lef;

#[test]
fn a_row_may_leave_out_its_count_and_step() {
    let text = "ROW a core 0 10 FS DO 4 BY 1 STEP 2 0 + PROPERTY p 1 ; ROW b core 0 0 N ; ROW c ; END DESIGN";
    let rows = Vec::from_iter(def::parse(text).unwrap().rows.into_iter().map(Row::parse));
    let [Ok(a), Ok(b), Err(_)] = &rows[..] else { panic!("{rows:?}") };
    assert_eq!(
        (a.site, a.origin.y.text(), a.counts, a.step.unwrap().x.text()),
        ("core", "10", [4, 1], "2")
    );
    assert!(b.counts == [1, 1] && b.step.is_none());
}

#[test]
fn only_hard_blockages_and_halos_keep_cells_out() {
    let rects =
        |start| placement_blockage(&format!("{start} RECT ( 0 0 ) ( 1 1 ) ;")).unwrap().len();
    let starts = [
        "PLACEMENT",
        "PLACEMENT + COMPONENT SOFT",
        "PLACEMENT + SOFT",
        "PLACEMENT + PARTIAL 50",
        "LAYER M1",
    ];
    assert_eq!(starts.map(rects), [1, 1, 0, 0, 0]);
    let hard = Component::parse("a B + FIXED ( 0 0 ) N + HALO 1 2 3 4 ;").unwrap();
    assert!(hard.is_fixed && hard.halo.unwrap()[3].text() == "4");
    let soft = Component::parse("a B + PLACED ( 0 0 ) N + HALO SOFT 1 2 3 4 ;").unwrap();
    assert!(!soft.is_fixed && soft.halo.is_none());
}

#[test]
fn a_cell_has_its_subclass_and_site() {
    let text = "SITE s SIZE 1 BY 2 ; END s SITE t SIZE x ; END t MACRO F CLASS CORE SPACER ; SITE s ; END F";
    let library = lef::parse(text).unwrap();
    assert_eq!(library.sites[0].size.unwrap().y.text(), "2");
    assert!(library.sites[1].size.is_none());
    assert_eq!((library.macros[0].subclass, library.macros[0].site), (Some("SPACER"), Some("s")));
}
