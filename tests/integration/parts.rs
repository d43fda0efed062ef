//! `split` and `merge`.

use std::fs;

use crate::common::{Folder, LEFS};

fn split(folder: &Folder, options: &str) -> String {
    folder.run(&format!("split {LEFS} --def placed.def --output parts {options}"), 0).stderr
}

fn parts(folder: &Folder) -> Vec<String> {
    let entries = fs::read_dir(folder.path("parts")).unwrap();
    let mut names =
        Vec::from_iter(entries.map(|it| format!("parts/{}", it.unwrap().file_name().display())));
    names.sort();
    names
}

#[track_caller]
fn route_part(folder: &Folder, part: &str, options: &str) {
    let files =
        format!("--def {part}/placed.def --guide {part}/route.guide --output {part}/routed.def");
    let log = folder.run(&format!("route {LEFS} {files} {options}"), 0).stderr;
    assert!(!log.contains("warning"), "{part}: {log}");
}

#[track_caller]
fn merge(folder: &Folder, options: &str, status: i32) -> String {
    let merge =
        format!("merge {LEFS} --def placed.def --parts parts --output merged.def {options}");
    let log = folder.run(&merge, status).stderr;
    // An error is wrapped at any blank.
    Vec::from_iter(log.split_whitespace().filter(|&word| word != "│")).join(" ")
}

fn split_and_route(folder: &Folder, size: &str, options: &str) {
    split(folder, &format!("{size} {options}"));
    parts(folder).iter().for_each(|part| route_part(folder, part, options));
}

/// Gives the merged DEF, which is checked from its file.
#[track_caller]
fn route_in_parts(folder: &Folder, size: &str, options: &str) -> String {
    split_and_route(folder, size, options);
    merge(folder, options, 0);
    folder.run(&format!("check {LEFS} --def merged.def"), 0);
    folder.read("merged.def")
}

fn score(folder: &Folder, def: &str) -> f64 {
    let json =
        folder.run(&format!("score {LEFS} --def {def} --contest ispd19 --format json"), 0).stdout;
    serde_json::from_str::<serde_json::Value>(&json).unwrap()["total"].as_f64().unwrap()
}

#[test]
fn any_number_of_parts_merges_clean_and_nearly_as_short_as_one_run() {
    let folder = Folder::with_demo();
    folder.route_alone("", 0);
    // A smaller split replaces a larger one.
    for count in [30, 7, 2, 1] {
        let merged = route_in_parts(&folder, &format!("--parts {count}"), "");
        assert_eq!(parts(&folder).len(), count);
        assert!(!merged.contains("_seam_"));
        let ratio = score(&folder, "merged.def") / score(&folder, "routed.def");
        assert!(ratio < if count < 10 { 1.03 } else { 1.06 }, "{count} parts: {ratio}");
    }
}

#[test]
fn the_bytes_depend_on_no_number_of_threads() {
    let [one, three] = ["--threads 1", "--threads 3"].map(|threads| {
        let folder = Folder::with_demo();
        [route_in_parts(&folder, "--parts 4", threads), folder.read("parts/part_3/placed.def")]
    });
    assert!(one == three);
}

#[test]
fn part_nets_gives_the_number_of_parts_and_the_parts_need_no_guides() {
    let folder = Folder::with_demo();
    split(&folder, "--part-nets 120");
    assert_eq!(parts(&folder).len(), 3);
    for part in parts(&folder) {
        folder.run(&format!("route {LEFS} --def {part}/placed.def --output {part}/routed.def"), 0);
        fs::remove_file(folder.path(&format!("{part}/placed.def"))).unwrap();
    }
    merge(&folder, "", 0);
}

#[test]
fn wires_keep_to_their_layers_and_rules() {
    let folder = Folder::with_demo();
    let rule = "NONDEFAULTRULES 1 ;\n- wide + LAYER M2 WIDTH 240 + LAYER M3 WIDTH 240 ;\nEND NONDEFAULTRULES\n";
    folder.edit("placed.def", "COMPONENTS 316", &format!("{rule}COMPONENTS 316"));
    let text = folder.read("placed.def");
    let end = text.rfind("- clk ").map(|start| start + text[start..].find(';').unwrap()).unwrap();
    folder.write("placed.def", [&text[..end], "+ NONDEFAULTRULE wide ", &text[end..]].concat());
    let merged = route_in_parts(&folder, "--parts 4", "--layers M2:M4");
    assert!(!merged.split_once("\nNETS ").unwrap().1.contains("M5"));
    assert!(folder.read("parts/part_1/placed.def").contains("+ NONDEFAULTRULE wide"));
}

#[test]
fn wiring_that_the_design_came_with_stays() {
    let folder = Folder::with_demo();
    folder.run(&format!("route {LEFS} --def placed.def --net clk --output some.def"), 0);
    let some = folder.read("some.def");
    folder.write("placed.def", &some);
    let clock = some[some.rfind("- clk ").unwrap()..].split_once(';').unwrap().0;
    assert!(clock.contains("ROUTED"));
    assert!(route_in_parts(&folder, "--parts 4", "").contains(clock));
}

#[test]
fn missing_stale_and_cut_off_parts_are_refused_by_name() {
    let folder = Folder::with_demo();
    split_and_route(&folder, "--parts 5", "");
    let routed = |part: u32| format!("parts/part_{part}/routed.def");
    let sound = [1, 2, 3].map(|part| folder.read(&routed(part)));
    fs::remove_file(folder.path(&routed(1))).unwrap();
    folder.write(&routed(2), &sound[2]);
    folder.write(&routed(3), &sound[2][..sound[2].len() / 2]);
    insta::assert_snapshot!(merge(&folder, "", 2));

    sound.iter().zip(1..).for_each(|(text, part)| folder.write(&routed(part), text));
    folder.write(&routed(4), folder.read("parts/part_4/placed.def"));
    assert!(merge(&folder, "", 2).contains("before its nets had wiring in part_4"));
    fs::remove_dir_all(folder.path("parts/part_5")).unwrap();
    assert!(merge(&folder, "", 2).contains("is missing in part_5"));
    assert!(!folder.path("merged.def").exists());
}

#[test]
fn parts_of_another_design_or_split_are_stale() {
    let folder = Folder::with_demo();
    split_and_route(&folder, "--parts 3", "");
    assert!(merge(&folder, "--layers M2:M4", 2).contains("stale"));
    split(&folder, "--parts 2");
    assert!(
        merge(&folder, "", 2)
            .contains("stale, as it is of another split or part, in part_1, part_2")
    );
    folder.edit("placed.def", "END DESIGN", "# changed\nEND DESIGN");
    assert!(merge(&folder, "", 2).contains("split from another design"));
}

#[test]
fn the_merge_mends_what_a_part_has_left_open() {
    let folder = Folder::with_demo();
    split_and_route(&folder, "--parts 2", "");
    let text = folder.read("parts/part_1/routed.def");
    let start = text.rfind("+ ROUTED").unwrap();
    folder.write(
        "parts/part_1/routed.def",
        [&text[..start], &text[start + text[start..].find(';').unwrap()..]].concat(),
    );
    folder.run(&format!("check {LEFS} --def parts/part_1/routed.def"), 1);
    merge(&folder, "", 0);
    folder.run(&format!("check {LEFS} --def merged.def"), 0);
}

#[test]
fn a_size_or_folder_that_cannot_be_is_an_error() {
    let folder = Folder::with_demo();
    let split =
        |options: &str| folder.run(&format!("split {LEFS} --def placed.def {options}"), 2).stderr;
    assert!(split("--parts 100000 --output parts").contains("too small for 100000 parts"));
    assert!(split("--parts 0 --output parts").contains("--parts"));
    assert!(split("--output parts").contains("--part-nets"));
    assert!(split("--parts 2 --output route.guide").contains("route.guide"));
    assert!(merge(&folder, "", 2).contains("parts"));
    fs::create_dir(folder.path("parts")).unwrap();
    assert!(merge(&folder, "", 2).contains("there are no parts"));
}
