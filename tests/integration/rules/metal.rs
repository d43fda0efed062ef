//! The rules on metal.

use super::sketch::{assert_limits, assert_limits_without};

#[test]
fn spacing_by_ranges_of_width() {
    let cases = "19 20: a 0 0 99 #, b 0 -25 99 -15
        31 30: a 0 0 99 #, b 0 -25 99 -15
        40 39: a 0 0 99 20, b 0 # 99 50";
    assert_limits("spacing", "SPACING 10 ; SPACING 20 RANGE 20 30 ;", cases);
    let cases = "13 12: a 0 0 99 #, b 0 -35 99 -15";
    assert_limits("spacing", "SPACING 20 RANGE 20 30 RANGE 10 12 ;", cases);
}

#[test]
fn spacing_by_two_widths() {
    let rules = "SPACINGTABLE TWOWIDTHS WIDTH 0 10 15 WIDTH 20 PRL 50 15 30 ;";
    let cases = "36 35: a 0 0 99 21, b 0 # 99 50
        20 21: a 0 0 99 #, b 0 -50 99 -29
        50 51: a 0 0 # 21, b 0 -50 99 -29";
    assert_limits("spacing", rules, cases);
}

#[test]
fn spacing_by_a_negative_run_length() {
    let rules = "SPACINGTABLE PARALLELRUNLENGTH -20 -5 WIDTH 0 5 15 ;";
    assert_limits("spacing", rules, "5 4: a -99 -20 0 0, b # 10 99 30");
}

#[test]
fn spacing_within_a_net() {
    let notch = "15 14: a 0 0 50 10, a 0 # 50 30";
    assert_limits("spacing", "SPACING 10 ; SPACING 5 SAMENET ;", notch);
    assert_limits("spacing", "TOP SPACING SAMENET m1 m1 5 ; END SPACING", notch);
    assert_limits("spacing", "SPACING 10 ; SPACING 5 SAMENET ;", "20 19: a 0 0 50 10, b 0 # 50 30");
    let cuts = "15 14: a via 0 0 40 10 0 0 10 10 # 0 25 10";
    assert_limits("cut-spacing", "CUT SPACING 10 ; SPACING 5 SAMENET ;", cuts);
    let layers = "15 14: a via 0 0 40 10 0 0 10 10, a upper 0 0 40 10 # 0 25 10
        0 1: a via -20 0 40 10 0 0 10 10, a upper -20 0 40 10 # 0 20 10";
    assert_limits("cut-spacing", "TOP SPACING SAMENET v1 v2 5 STACK ; END SPACING", layers);
}

#[test]
fn spacing_near_wide_metal() {
    let rules = "SPACING 10 ; SPACINGTABLE INFLUENCE WIDTH 40 WITHIN 30 SPACING 20 ;";
    let cases = "30 29: a 0 -41 99 0, a 0 10 10 99, b # 10 40 99
        -40 -41: a 0 # 99 0, a 0 10 10 99, b 29 10 40 99
        30 29: a 0 -41 99 0, a 0 10 10 99, b 29 # 40 99";
    assert_limits("spacing", rules, cases);
}

#[test]
fn line_ends_of_some_lengths_or_with_neighbours() {
    let rule = |option| format!("SPACING 20 ENDOFLINE 11 WITHIN 0 {option} ;");
    let line = |values| format!("{values}: a # 0 0 10, b 19 -20 40 30");
    assert_limits("end-of-line", &rule("MAXLENGTH 50"), &line("-51 -50"));
    assert_limits("end-of-line", &rule("MINLENGTH 50"), &line("-49 -50"));
    let bent = "-49 -50: a -99 0 0 10, a -99 0 # 40, b 19 -20 40 30";
    assert_limits("end-of-line", &rule("MINLENGTH 50 TWOSIDES"), bent);
    let beside = "25 24: a -99 0 0 10, b 19 -20 40 12, b -99 # 0 50";
    assert_limits("end-of-line", &rule("PARALLELEDGE SUBTRACTEOLWIDTH 25 WITHIN 5"), beside);
}

#[test]
fn keepouts_around_line_ends() {
    let cases = "30 29: a -99 0 0 10, b # -50 60 50
        11 10: a -99 0 0 #, b 29 -50 60 50
        18 17: a -99 0 0 10, b -20 # 60 50
        -5 -4: a -99 0 0 10, b -50 17 # 50";
    assert_limits("end-of-line-keepout", "EOLKEEPOUT 11 EXTENSION 5 8 30 ;", cases);
    let cases = "18 17: a -99 0 0 10, b 20 -50 60 #
        30 29: a -99 0 0 10, b -50 15 # 50
        18 17: a -99 0 0 10, b 20 -50 60 50, b -50 # 60 50";
    assert_limits("end-of-line-keepout", "EOLKEEPOUT 11 EXTENSION 5 8 30 CORNERONLY ;", cases);
}

#[test]
fn widths() {
    assert_limits("max-width", "MAXWIDTH 30 ;", "30 31: a 0 0 99 20, a 0 15 99 #");
    let cases = "20 21: a 0 0 99 #\n40 39: a 0 0 99 #\n41 11: a 0 0 # 99";
    assert_limits("width-table", "WIDTHTABLE 10 20 40 ;", cases);
    let rules = "WIDTHTABLE 10 20 40 ; WIDTHTABLE 14 50 WRONGDIRECTION ;";
    assert_limits("width-table", rules, "14 10: a 0 0 # 99\n10 14: a 0 0 99 #");
    let widened = "17 16: a wire 0 0 0 99, b # 0 70 99";
    assert_limits("spacing", &format!("SPACING 10 ; {rules}"), widened);
}

#[test]
fn sizes_and_holes() {
    let cases = "40 39: a 0 0 20 10, a 20 0 # 10\n20 19: a 0 0 # 25";
    assert_limits("min-size", "MINSIZE 10 40 20 25 ;", cases);
    let ring = "a 0 0 10 40, a 0 0 50 10, a 0 30 50 40";
    assert_limits("min-hole", "MINENCLOSEDAREA 400 ;", &format!("30 29: {ring}, a # 0 50 40"));
    let rules = "MINENCLOSEDAREA 400 WIDTH 21 ;";
    assert_limits("min-hole", rules, &format!("50 51: {ring}, a 29 0 # 40"));
}

#[test]
fn short_edges() {
    let step = "15 14: a 0 0 50 10, a 0 0 20 #";
    assert_limits("min-step", "MINSTEP 5 STEP ;", step);
    assert_limits("min-step", "MINSTEP 5 STEP LENGTHSUM 2 ;", "12 13: a 0 0 50 10, a 0 0 20 #");
    let nick = "25 26: a 0 0 30 26, a 0 0 # 30";
    assert_limits("min-step", "MINSTEP 5 ;", nick);
    assert_limits("min-step", "MINSTEP 5 MAXEDGES 1 ;", nick);
    let fillet = "15 14: a 0 0 50 10, a 0 0 10 50, a 0 0 14 #";
    assert_limits("min-step", "MINSTEP 5 INSIDECORNER ;", fillet);
    let rules = "MINSTEP 5 MAXEDGES 1 MINADJACENTLENGTH 20 ;";
    assert_limits("min-step", rules, "20 19: a 0 0 50 10, a 0 0 # 14");
}

#[test]
fn rectangles_on_tracks() {
    assert_limits("rect-only", "RECTONLY ;", "10 11: a 0 0 50 10, a 40 0 70 #");
    let cases = "20 21: a wire 0 # 99 #\n20 40: a wire 0 20 0 #";
    assert_limits("off-track", "RIGHTWAYONGRIDONLY ;", cases);
}

#[test]
fn line_ends_that_count_as_longer() {
    let rule = |option| format!("EOLEXTENSIONSPACING 20 {option} ENDOFLINE 11 EXTENSION 5 ;");
    let ahead = "25 24: a -99 0 0 10, b # -50 60 50
        11 10: a -99 0 0 #, b 24 -50 60 50
        30 29: a -99 0 0 10, b # 0 99 10";
    assert_limits(
        "end-of-line",
        &rule(""),
        &format!("{ahead}\n30 29: a -99 0 0 10, b -50 # 60 50"),
    );
    let beside = format!("{ahead}\n-1 1: a -99 0 0 10, b # 25 60 50");
    assert_limits("end-of-line", &rule("PARALLELONLY"), &beside);
}

#[test]
fn line_ends_by_their_way_and_by_what_they_face() {
    let rule = |options| format!("SPACING 10 ENDOFLINE 11 {options} ;");
    let cases = "20 19: a 0 -99 10 0, b -50 # 50 60\n10 9: a -99 0 0 10, b # -50 60 50";
    assert_limits("end-of-line", &rule("WRONGDIRSPACING 20 WITHIN 0"), cases);
    let cases = "20 19: a -99 0 0 10, b # 5 60 50\n4 5: a -99 0 0 10, b 19 # 60 50";
    assert_limits("end-of-line", &rule("WITHIN 0 ENDPRLSPACING 20 PRL 5"), cases);
    let cases = "6 5: a -99 0 0 10, b 19 1# 99 2#\n20 19: a -99 0 0 10, b # 15 99 25";
    assert_limits("end-of-line", &rule("WITHIN 0 ENDTOEND 20 EXTENSION 3"), cases);
}

#[test]
fn line_ends_with_cuts() {
    let rule = |options| format!("SPACING 20 ENDOFLINE 11 WITHIN 0 ENCLOSECUT {options} ;");
    let cases = "16 15: a via -99 0 0 10 -14 0 -4 10, b # -50 60 50
        6 5: a via -99 0 0 10 -1# 0 -# 10, b 10 -50 60 50";
    assert_limits("end-of-line", &rule("ABOVE 5 CUTSPACING 20"), cases);
    let cases = "6 5: a via -99 0 0 10 -14 0 -4 10 -29 0 -19 10, b # -50 60 50";
    assert_limits("end-of-line", &rule("30 CUTSPACING 25 ALLCUTS"), cases);
}

#[test]
fn a_keepout_spares_a_strip() {
    let cases = "21 22: a -99 0 0 10, b 10 # 60 50\n30 29: a -99 0 0 10, b 10 # 60 50";
    assert_limits(
        "end-of-line-keepout",
        "EOLKEEPOUT 11 EXTENSION 5 20 30 EXCEPTWITHIN 8 12 ;",
        cases,
    );
}

#[test]
fn spacing_across_the_preferred_direction() {
    assert_limits("spacing", "SPACING 20 WRONGDIRECTION ;", "30 29: a 0 0 10 99, b # 0 60 99");
    let cases = "29 30: a 0 0 10 #, b 29 0 60 99\n15 16: a 0 -99 10 #, b 29 0 60 99";
    assert_limits("spacing", "SPACING 20 WRONGDIRECTION NONEOL 30 PRL 15 ;", cases);
}

#[test]
fn forbidden_distances_beyond_a_third_wire() {
    let rule = |option| format!("FORBIDDENSPACING 30 40 WIDTH 11 PRL 20 {option} ;");
    let cases = "39 40: a 0 0 99 10, b 0 20 99 31, a 0 # 99 70
        51 50: a 0 0 99 10, b 0 20 99 31, a 0 # 99 70
        -1 0: a 0 # 99 10, b 0 20 99 31, a 0 40 99 70
        20 21: a 0 0 # 10, b 0 20 99 31, a 0 40 99 70";
    assert_limits("forbidden-spacing", &rule(""), cases);
    let cases = "-12 -11: b 0 -40 99 #, a 0 0 99 10, b 0 20 99 31, a 0 40 99 70";
    assert_limits("forbidden-spacing", &rule("TWOEDGES 11"), cases);
}

#[test]
fn forbidden_distances_between_two_wires() {
    let rule = |option| {
        format!(
            "TWOWIRESFORBIDDENSPACING 20 30 MINSPANLENGTH 15 {option} MAXSPANLENGTH 10 PRL 20 ;"
        )
    };
    let cases = "1 0: a 0 -40 99 #, b 0 20 99 30
        -11 -10: a 0 -40 99 #, b 0 20 99 30
        -14 -15: a 0 # 99 0, b 0 20 99 30
        31 30: a 0 -15 99 0, b 0 20 99 #
        20 21: a 0 -15 99 0, b 0 20 # 30";
    assert_limits("forbidden-spacing", &rule(""), cases);
    let cases = "-16 -15: a 0 # 99 0, b 0 20 99 30";
    assert_limits("forbidden-spacing", &rule("EXACTSPANLENGTH"), cases);
}

#[test]
fn corners_along_the_diagonal_and_concave_ones() {
    let rule = |options| format!("CORNERSPACING {options} WIDTH 0 SPACING 20 ;");
    let cases = "16 15: a -99 -50 0 0, b 12 # 99 99";
    assert_limits("corner-spacing", &rule("CONVEXCORNER CORNERTOCORNER"), cases);
    let cases = "30 29: a 0 0 99 10, a 0 0 10 99, b # 20 80 80
        40 41: a 0 0 # 10, a 0 0 10 99, b 29 20 80 80";
    assert_limits("corner-spacing", &rule("CONCAVECORNER MINLENGTH 30"), cases);
}

#[test]
fn short_edges_at_line_ends() {
    assert_limits("min-step", "MINSTEP 5 NOADJACENTEOL 11 ;", "25 24: a 0 0 99 20, a 0 0 10 #");
    let cases = "0 1: a 0 0 99 20, a # 0 1# 24\n51 50: a 0 0 99 20, a 40 0 # 24";
    assert_limits("min-step", "MINSTEP 5 NOBETWEENEOL 11 ;", cases);
    let cases = "10 11: a 0 0 50 10, a 40 0 50 #";
    assert_limits("min-step", "MINSTEP 15 MAXEDGES 0 EXCEPTRECTANGLE ;", cases);
}

#[test]
fn areas_by_shape() {
    let rules = |text| format!("PROPERTY LEF58_AREA \"{text}\" ;");
    let cases = "30 29: a 0 0 # 10\n10 11: a 0 0 30 #\n25 24: a 0 0 # 20";
    assert_limits("min-area", &rules("AREA 500 ; AREA 300 RECTWIDTH 10 ;"), cases);
    let cases = "10 11: a 0 0 30 10, a 20 0 30 #\n30 29: a 0 0 30 10, a 20 0 30 #";
    assert_limits("min-area", &rules("AREA 500 EXCEPTRECTANGLE ;"), cases);
}

#[test]
fn necks_measured_along_an_axis() {
    let cases = "10 11: a -30 -30 20 20, a # 12 60 60";
    assert_limits("width-table", "WIDTHTABLE 10 ORTHOGONAL ;", cases);
}

#[test]
fn masks_go_by_track() {
    assert_limits("off-track", "MASK 2 ;", "20 21: a wire 0 # 99 #");
}

#[test]
fn a_rule_holds_without_an_option_that_only_narrows_it() {
    let cases = "20 21: a wire 0 # 99 #";
    assert_limits_without("CHECKMASK", "off-track", "RIGHTWAYONGRIDONLY CHECKMASK ;", cases);
    let cases = "13 12: a -99 0 0 #, b 19 -50 60 50\n20 19: a -99 0 0 12, b # -50 60 50";
    let rules = "SPACING 20 ENDOFLINE 12 EXACTWIDTH WITHIN 0 ;";
    assert_limits_without("EXACTWIDTH", "end-of-line", rules, cases);
    let rules = "SPACING 20 ENDOFLINE 13 WITHIN 0 EXCEPTWHATEVER 1 2 SAMEMASK ;";
    assert_limits_without("EXCEPTWHATEVER, SAMEMASK", "end-of-line", rules, cases);
}
