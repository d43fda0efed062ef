//! No failure and no slip damages a file that is there.
#![cfg(target_os = "linux")]

use std::fs::{self, Permissions};
use std::os::unix::fs::{PermissionsExt, symlink};

use crate::common::{Folder, LEFS};

/// Every way to write a file, each without the file's name, and an input that it reads.
fn writers() -> Vec<(String, &'static str)> {
    let design = format!("{LEFS} --def placed.def");
    let route = format!("route {design} --time-limit 0");
    let of_design = [
        format!("{route} --output"),
        format!("{route} --output /dev/null --json"),
        format!("global {design} --no-bound --output"),
        format!("check {design} --output"),
        format!("view {design} --output"),
        format!("{route} --output /dev/null --report"),
    ];
    let grid = ("global --grid grid.txt --output".to_owned(), "grid.txt");
    of_design.map(|command| (command, "placed.def")).into_iter().chain([grid]).collect()
}

fn folder() -> Folder {
    let folder = Folder::with_demo();
    folder.write(
        "grid.txt",
        "grid 2 2 vertical capacity 1 horizontal capacity 1 num net 1 a 0 2 0 0 1 1",
    );
    folder.write("old.html", "precious");
    folder
}

#[test]
fn a_full_disk_leaves_the_old_file_and_no_other() {
    let folder = folder();
    let files = folder.file_count();
    for (command, _) in writers() {
        let mut command =
            folder.command_after("trap '' XFSZ; ulimit -f 0", &format!("{command} old.html"));
        let output = command.output().unwrap();
        assert_eq!(output.status.code(), Some(2), "{command:?}");
        assert!(String::from_utf8_lossy(&output.stderr).contains("cannot write old"));
        assert_eq!((folder.read("old.html").as_str(), folder.file_count()), ("precious", files));
    }
}

#[test]
fn a_kill_while_writing_leaves_the_old_file() {
    let folder = folder();
    for (command, _) in writers() {
        // The system kills the program at its first write to a file.
        let mut command =
            folder.command_after("ulimit -c 0; ulimit -f 0", &format!("{command} old.html"));
        assert_eq!(command.output().unwrap().status.code(), None, "{command:?}");
        assert_eq!(folder.read("old.html"), "precious");
    }
}

#[test]
fn an_input_is_no_output_under_any_name() {
    for (command, input) in writers() {
        let folder = folder();
        let before = folder.read(input);
        symlink(input, folder.path("link.html")).unwrap();
        folder.run(&format!("{command} {input}"), 2);
        folder.run(&format!("{command} ./{input}"), 2);
        assert!(folder.run(&format!("{command} link.html"), 2).stderr.contains("both name"));
        assert_eq!(folder.read(input), before);
    }
}

#[test]
fn two_outputs_do_not_share_a_file() {
    let command = format!("route {LEFS} --def placed.def --output new --json ./new");
    assert!(folder().run(&command, 2).stderr.contains("both name"));
}

#[test]
fn an_unwritable_output_is_found_before_any_input_is_read() {
    let folder = folder();
    for (command, input) in writers() {
        folder.write(input, "nonsense");
        // Unlike a missing permission, a name that is too long stops the superuser too.
        let long = "n".repeat(300);
        for (name, cause) in
            [("no/out", "no folder"), (".", "a folder"), (&long, "cannot be written")]
        {
            assert!(
                folder.run(&format!("{command} {name}"), 2).stderr.contains(cause),
                "{command}"
            );
        }
    }
}

#[test]
fn a_replaced_file_keeps_its_permissions_and_its_link() {
    let folder = folder();
    fs::set_permissions(folder.path("old.html"), Permissions::from_mode(0o640)).unwrap();
    symlink("old.html", folder.path("link.html")).unwrap();
    for (command, _) in writers() {
        folder.write("old.html", "precious");
        folder.command(&format!("{command} link.html")).output().unwrap();
        assert_ne!(folder.read("old.html"), "precious", "{command}");
        assert_eq!(
            fs::metadata(folder.path("old.html")).unwrap().permissions().mode() & 0o777,
            0o640
        );
        assert!(folder.path("link.html").is_symlink());
    }
}
