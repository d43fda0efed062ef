//! What the program says, and how much.

use crate::common::{Folder, LEFS};

fn route(folder: &Folder, options: &str, status: i32) -> String {
    folder
        .run(&format!("route {LEFS} --def placed.def --output routed.def {options}"), status)
        .stderr
}

fn rounds(log: &str) -> Vec<usize> {
    log.lines()
        .filter_map(|line| line.strip_prefix("round ")?.split(':').next()?.parse().ok())
        .collect()
}

#[test]
fn quiet_says_nothing_of_a_clean_run_but_tells_of_faults() {
    let folder = Folder::with_demo();
    assert_eq!(route(&folder, "--quiet", 0), "");
    assert!(route(&folder, "--quiet --time-limit 0", 1).contains("violations"));
}

#[test]
fn a_log_has_some_rounds_and_a_verbose_one_has_all() {
    let folder = Folder::with_demo();
    let (plain, verbose) = (route(&folder, "", 0), route(&folder, "--verbose", 0));
    let all = rounds(&verbose);
    assert_eq!(all, Vec::from_iter(1..=all.len()));
    assert!((1..all.len()).contains(&rounds(&plain).len()), "{plain}");
    assert!(verbose.contains("stage access") && !plain.contains("stage"));
    assert!(!plain.contains(['\x1b', '\r']));
}

#[test]
fn the_summary_names_an_unenforced_rule_once_and_counts_it() {
    let folder = Folder::with_demo();
    let rule = "TYPE ROUTING ; PROTRUSIONWIDTH 0.3 LENGTH 0.6 WIDTH 1.2 ;";
    folder.write("tech.lef", folder.read("tech.lef").replace("TYPE ROUTING ;", rule));
    let log = route(&folder, "", 0);
    assert_eq!(log.matches("PROTRUSIONWIDTH").count(), 1, "{log}");
    assert!(log.ends_with("demo: no violations; 5 rules not enforced\n"), "{log}");
}

#[test]
fn help_completions_and_manual_cover_every_command() {
    let folder = Folder::with_demo();
    let (help, manual) = (folder.run("--help", 0).stdout, folder.run("man", 0).stdout);
    let listed = help.lines().skip_while(|&line| line != "Commands:").skip(1);
    let names =
        listed.map_while(|line| line.split_whitespace().next()).filter(|&name| name != "help");
    let names: Vec<_> = names.collect();
    assert!(names.contains(&"route"));
    for name in names {
        assert!(
            folder.run(&format!("{name} --help"), 0).stdout.contains(&format!("\n  ripup {name} ")),
            "{name}"
        );
        assert!(manual.contains(&format!("RIPUP {}", name.to_uppercase())));
    }
    for shell in ["bash", "zsh", "fish"] {
        assert!(folder.run(&format!("completions {shell}"), 0).stdout.contains("double-vias"));
    }
}

#[test]
fn a_closed_pipe_changes_no_status() {
    let (folder, design) = (Folder::with_demo(), format!("{LEFS} --def placed.def"));
    let commands = [
        ("--help".to_owned(), 0),
        ("man".to_owned(), 0),
        ("completions bash".to_owned(), 0),
        (format!("check {design}"), 1),
        (format!("score {design} --contest ispd18"), 1),
        (format!("route {design} --output routed.def"), 0),
    ];
    for (command, status) in commands {
        let (_, pipe) = std::io::pipe().unwrap();
        let ended =
            folder.command(&command).stdout(pipe.try_clone().unwrap()).stderr(pipe).status();
        assert_eq!(ended.unwrap().code(), Some(status), "{command}");
    }
}

#[test]
fn a_mistyped_option_value_gets_a_suggestion() {
    let folder = Folder::with_demo();
    for (options, meant) in
        [("--layers m2:M5", "M2"), ("--reserve m3=0.5", "M3"), ("--reroute clck", "clk")]
    {
        assert!(
            route(&folder, options, 2).contains(&format!("did you mean `{meant}`?")),
            "{options}"
        );
    }
}

#[test]
fn a_mistyped_name_in_a_file_gets_a_suggestion() {
    let edits = [
        ("placed.def", "u1 BUF", "u1 BUFF", "BUF"),
        ("placed.def", "ROUTED M1", "ROUTED m1", "M1"),
        ("placed.def", "( u12 CK )", "( u12 CLK )", "CK"),
        ("route.guide", "clk", "clk_", "clk"),
        ("route.guide", " M1", " m1", "M1"),
    ];
    for (file, old, new, meant) in edits {
        let folder = Folder::with_demo();
        folder.edit(file, old, new);
        let log = route(&folder, "--guide route.guide", 2);
        assert!(log.contains(&format!("did you mean `{meant}`?")), "{log}");
    }
}
