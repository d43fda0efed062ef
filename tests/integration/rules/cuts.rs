//! The rules on cuts and their enclosure.

use super::sketch::{assert_limits, assert_limits_without};

const CLASSES: &str = "CUT CUTCLASS dot WIDTH 10 ; CUTCLASS bar WIDTH 10 LENGTH 20 ;";
/// A via that is no larger than its cut.
const DOT: &str = "a via 0 0 10 10 0 0 10 10";

#[test]
fn enclosures() {
    let cases = "15 14: a via -5 -2 # 12 0 0 10 10
        12 11: a via -5 -2 15 # 0 0 10 10
        15 14: a via -2 -5 12 # 0 0 10 10
        15 14: a via 0 0 10 10 0 0 10 10, a -5 -2 # 12";
    assert_limits("enclosure", "CUT ENCLOSURE BELOW 2 5 ;", cases);
    assert_limits("enclosure", "CUT ENCLOSURE ABOVE 0 3 ;", "12 11: a via -2 0 # 10 0 0 10 10");
    let rules = "CUT ENCLOSURE BELOW 0 0 ; ENCLOSURE BELOW 3 3 WIDTH 30 EXCEPTEXTRACUT 8 ;";
    let cases = "29 30: a via 0 0 50 # 0 0 10 10\n18 19: a via 0 0 50 30 0 0 10 10 # 0 29 10";
    assert_limits("enclosure", rules, cases);
    let rules = "CUT ENCLOSURE BELOW 5 5 ; ENCLOSURE BELOW 0 0 LENGTH 40 ;";
    assert_limits("enclosure", rules, "40 39: a via 0 0 # 10 0 0 10 10");
}

#[test]
fn enclosures_by_class_and_at_line_ends() {
    let rules = "CUT CUTCLASS bar WIDTH 10 LENGTH 20 ; ENCLOSURE CUTCLASS bar BELOW END 4 SIDE 0 ;";
    let cases = "24 23: a via -4 -4 # 14 0 0 20 10\n21 20: a via 0 0 30 10 0 0 # 10";
    assert_limits("enclosure", rules, cases);
    let cases = "15 14: a via -50 0 # 10 0 0 10 10\n11 10: a via -50 0 14 # 0 0 10 10";
    assert_limits("enclosure", "CUT ENCLOSURE BELOW EOL 11 5 0 ;", cases);
    assert_limits("enclosure", "CUT EOLENCLOSURE 11 BELOW 5 ;", cases);
}

#[test]
fn cuts_on_wide_metal() {
    let single = "30 31: a via 0 0 10 10 0 0 10 10, a 0 0 99 #";
    assert_limits("min-cut", "MINIMUMCUT 2 WIDTH 30 ;", single);
    let double = "19 20: a via 0 0 50 31 0 0 10 10 # 0 30 10";
    assert_limits("min-cut", "MINIMUMCUT 2 WIDTH 30 WITHIN 10 FROMABOVE ;", double);
    let near = "30 29: a via 0 0 50 10 0 0 10 10, a # 0 99 31";
    assert_limits("min-cut", "MINIMUMCUT 2 WIDTH 30 LENGTH 40 WITHIN 20 ;", near);
}

#[test]
fn cut_tables() {
    let table = "SPACINGTABLE DEFAULT 5 CUTCLASS dot bar END dot - - 8 12 bar END 8 12 - - ;";
    let rules = format!("{CLASSES} {table}");
    // The digit moves a whole cut.
    let cases = "2 1: a via 0 0 99 99 0 0 20 10 3# 0 4# 10
        5 4: a via 0 0 99 99 0 0 20 10 0 1# 10 2#
        5 4: a via 0 0 99 99 0 0 10 10 1# 0 2# 10
        8 7: a via 0 0 99 99 0 0 20 10 2# 10 3# 20";
    assert_limits("cut-spacing", &rules, cases);
    let rules = "CUT SPACING 5 ; SPACINGTABLE ORTHOGONAL WITHIN 8 SPACING 12 ;";
    let cases = "22 21: a via 0 0 50 50 0 0 10 10 0 17 10 27 # 0 40 10
        18 17: a via 0 0 50 50 0 0 10 10 0 # 10 30 21 0 40 10";
    assert_limits("cut-spacing", rules, cases);
}

#[test]
fn arrays_of_cuts() {
    let rules = "CUT SPACING 5 ; ARRAYSPACING CUTSPACING 8 ARRAYCUTS 2 SPACING 20 ;";
    let square = "a via 0 0 99 99 0 0 10 10 18 0 28 10";
    assert_limits("array-spacing", rules, &format!("18 17: {square} 0 # 10 28 18 # 28 28"));
    let more = format!("48 47: {square} 0 18 10 28 18 18 28 28 # 0 58 10 # 18 58 28");
    assert_limits("array-spacing", rules, &more);
}

/// `DOT` and its like, as in `b via`. Each coordinate is its tens, and then a digit or `#`.
fn pair(net: &str, [x, y]: [(u8, char); 2]) -> String {
    let cut = format!("{}{} {}{} {}{} {}{}", x.0, x.1, y.0, y.1, x.0 + 1, x.1, y.0 + 1, y.1);
    format!("{DOT}, {net} {cut} {cut}")
}

/// The same for a cut in line with `DOT`, at a distance of `#`.
fn in_line(net: &str) -> String {
    pair(net, [(1, '#'), (0, '0')])
}

#[test]
fn spacing_between_some_cuts() {
    let cases = format!("8 7: {}\n10 9: {DOT}, b via 15 9 25 20 15 # 25 20", in_line("b via"));
    assert_limits("cut-spacing", "CUT SPACING 8 PARALLELOVERLAP ;", &cases);
    let cases = "19 20: a via 0 0 20 10 0 0 # 10, b via 0 17 10 27 0 17 10 27
        18 17: a via 0 0 20 10 0 0 20 10, b via 0 17 10 28 0 # 10 28";
    assert_limits("cut-spacing", "CUT SPACING 8 AREA 200 ;", cases);
    let cases = format!("8 7: {}", in_line("a via"));
    assert_limits("cut-spacing", "CUT SPACING 30 ; SPACING 18 CENTERTOCENTER SAMENET ;", &cases);
}

#[test]
fn spacing_to_other_layers() {
    let cases = format!("8 7: {}", in_line("b upper"));
    assert_limits("cut-spacing", "CUT SPACING 8 LAYER v2 ;", &cases);
    let cases =
        format!("8 7: {}\n0 1: {}", in_line("a upper"), pair("a upper", [(0, '#'), (0, '0')]));
    assert_limits("cut-spacing", "CUT SPACING 8 SAMENET LAYER v2 STACK ;", &cases);
    let cases = format!("18 17: {DOT}, a 0 0 99 10, b 0 # 99 40");
    assert_limits("cut-spacing", "CUT SPACING 8 LAYER m1 ;", &cases);
}

#[test]
fn spacing_to_the_corners_of_their_own_metal() {
    let rules = format!("{CLASSES} SPACING 8 LAYER m1 CUTCLASS dot CONCAVECORNER ;");
    assert_limits("cut-spacing", &rules, &format!("18 17: {DOT}, a 0 0 50 10, a # 0 50 50"));
    let rules = format!("{CLASSES} SPACING 8 LAYER m1 CUTCLASS dot NONEOLCONVEXCORNER 21 ;");
    let cases = format!("14 13: {DOT}, a -50 -50 14 #\n20 21: {DOT}, a -50 0 12 #");
    assert_limits("cut-spacing", &rules, &cases);
}

#[test]
fn adjacent_cuts_of_some_kind() {
    let rule = |options| format!("{CLASSES} SPACING 8 ADJACENTCUTS {options} ;");
    let row = "11 10: a via 0 0 99 99 0 0 10 10 17 0 27 10 34 0 44 #";
    assert_limits("adjacent-cuts", &rule("2 WITHIN 9 CUTCLASS dot"), row);
    let row = "4 3: a via 0 0 99 99 0 0 10 10 18 0 28 10 35 0 45 10 5# 0 6# 10";
    assert_limits("adjacent-cuts", &rule("3 TWOCUTS 2 WITHIN 9"), row);
    let stairs = "9 10: a via 0 0 99 99 0 0 10 10 14 # 24 20 28 22 38 32";
    assert_limits("adjacent-cuts", &rule("2 WITHIN 9 NOPRL"), stairs);
}

#[test]
fn options_of_cut_tables() {
    let table =
        |options, entry| format!("{CLASSES} SPACINGTABLE {options} CUTCLASS dot dot {entry} ;");
    let aside = format!("3 2: {}", pair("b via", [(1, '5'), (1, '#')]));
    assert_limits("cut-spacing", &table("PRL -3", "0 9"), &aside);
    assert_limits("cut-spacing", &table("PRL 0 dot TO dot -3", "0 9"), &aside);
    let (near, offset) = (in_line("b via"), pair("b via", [(1, '#'), (0, '1')]));
    assert_limits(
        "cut-spacing",
        &table("CENTERANDEDGE dot TO dot", "4 18"),
        &format!("8 7: {near}"),
    );
    let diagonal = format!("6 5: {}", pair("b via", [(1, '#'), (1, '2')]));
    assert_limits("cut-spacing", &table("CENTERANDEDGE NOPRL dot TO dot", "4 20"), &diagonal);
    let cases = format!("4 3: {near}\n8 7: {offset}");
    assert_limits("cut-spacing", &table("EXACTALIGNEDSPACING dot 4", "8 8"), &cases);
}

#[test]
fn tables_within_a_net_or_a_metal() {
    let tables = |kin| {
        let table = |kin, gap| format!("SPACINGTABLE {kin} CUTCLASS dot dot {gap} {gap} ;");
        format!("{CLASSES} {} {}", table("", 8), table(kin, 4))
    };
    let (own, other) = (in_line("a via"), in_line("b via"));
    assert_limits("cut-spacing", &tables("SAMENET"), &format!("4 3: {own}\n8 7: {other}"));
    let cases = format!("4 3: {own}, a 0 0 50 10\n8 7: {own}");
    assert_limits("cut-spacing", &tables("SAMEMETAL"), &cases);
}

#[test]
fn tables_to_other_layers() {
    let table =
        |options, entry| format!("{CLASSES} SPACINGTABLE {options} CUTCLASS dot ALL {entry} ;");
    let (own, other) = (in_line("a upper"), in_line("b upper"));
    assert_limits("cut-spacing", &table("LAYER v2", "8 8"), &format!("8 7: {other}"));
    let stacked = format!("{DOT}, a upper 0 0 40 10 #0 0 30 10");
    assert_limits("cut-spacing", &table("SAMENET LAYER v2", "8 8"), &format!("8 7: {own}"));
    let rules = table("SAMEMETAL LAYER v2 NOSTACK", "8 8");
    assert_limits("cut-spacing", &rules, &format!("2 0: {stacked}"));
    // The upper pad is one larger than the lower in x.
    let flush = format!("6 8: {DOT}, b upper 1# -5 40 15 17 0 27 10");
    assert_limits("cut-spacing", &table("LAYER v2 PRLFORALIGNEDCUT dot TO ALL", "0 8"), &flush);
}

#[test]
fn zones_around_cuts() {
    let rules =
        format!("{CLASSES} KEEPOUTZONE CUTCLASS bar TO dot ENDEXTENSION 8 2 SIDEEXTENSION 5 1 ;");
    let cases = "8 7: a via 0 0 99 99 0 0 20 10 2# 0 3# 10
        5 4: a via 0 0 99 99 0 0 20 10 0 1# 10 2#
        2 1: a via 0 0 99 99 0 0 20 10 25 1# 35 2#
        36 35: a via 0 0 99 99 0 0 20 10 25 0 # 10";
    assert_limits("cut-spacing", &rules, cases);
}

#[test]
fn cuts_that_need_a_neighbour() {
    let cases = "5 6: a via 0 0 99 99 0 0 10 10 1# 0 2# 10";
    assert_limits("max-spacing", "CUT MAXSPACING 15 ;", cases);
    let rules = format!("{CLASSES} MAXSPACING 15 CUTCLASS bar ;");
    assert_limits("max-spacing", &rules, "19 20: a via 0 0 99 99 0 0 # 10");
}

#[test]
fn vias_by_the_width_of_their_metal() {
    let rules = r#"TOP VIA big LAYER m1 ; RECT 0 0 10 10 ; LAYER v1 ; RECT 0 0 10 10 ;
        LAYER m2 ; RECT -1 0 11 10 ; END big
        PROPERTYDEFINITIONS LIBRARY LEF58_METALWIDTHVIAMAP STRING
        "METALWIDTHVIAMAP VIA v1 20 30 10 10 big ;" ; END PROPERTYDEFINITIONS"#;
    let cases = "19 20: a via 0 0 11 10 0 0 10 10, a 0 0 99 #
        31 30: a via 0 0 11 10 0 0 10 10, a 0 0 99 #
        10 11: a via 0 0 # 10 0 0 10 10, a 0 0 99 20";
    assert_limits("via-map", rules, cases);
}

#[test]
fn a_rule_holds_without_an_option_that_only_narrows_it() {
    let rules = "CUT ENCLOSURE BELOW EOL 11 MINLENGTH 99 SHORTEDGEONEOL 5 0 ;";
    let cases = "15 14: a via -50 0 # 10 0 0 10 10";
    assert_limits_without("MINLENGTH, SHORTEDGEONEOL", "enclosure", rules, cases);
}
