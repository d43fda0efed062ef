//! Runs the program on a private copy of a design.

pub mod chip;

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use tempfile::TempDir;

/// The bundled design's libraries, as options.
pub const LEFS: &str = "--lef tech.lef --lef cells.lef";

/// Caps memory at 2 GiB and time at 20 seconds. That is processor time, so a busy machine fails no test.
pub const CAPS: &str = "ulimit -v 2097152; ulimit -t 20; ulimit -c 0";

/// A temporary folder that starts with the files of `testdata/demo`.
pub struct Folder(TempDir);

pub struct Outcome {
    pub stdout: String,
    pub stderr: String,
}

impl Folder {
    pub fn with_demo() -> Folder {
        let folder = Folder(TempDir::new().unwrap());
        let demo = Path::new(env!("CARGO_MANIFEST_DIR")).join("testdata/demo");
        for file in fs::read_dir(demo).unwrap().map(Result::unwrap) {
            fs::copy(file.path(), folder.0.path().join(file.file_name())).unwrap();
        }
        folder
    }

    /// With `chip` in place of the bundled cells and design.
    pub fn with_chip(chip: &chip::Chip) -> Folder {
        let folder = Folder::with_demo();
        folder.write("cells.lef", chip.lef());
        folder.write("placed.def", chip.def());
        folder
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        fs::write(self.path(name), contents).unwrap();
    }

    /// Replaces the first occurrence of `old` in a file.
    #[track_caller]
    pub fn edit(&self, name: &str, old: &str, new: &str) {
        let text = self.read(name);
        assert!(text.contains(old), "{name} does not hold {old:?}");
        self.write(name, text.replacen(old, new, 1));
    }

    /// Routes `placed.def` with its own guides, asserts the status, and returns what was printed.
    /// A run that claims to be clean is checked from its file too.
    #[track_caller]
    pub fn route_alone(&self, options: &str, status: i32) -> String {
        let route = format!("route {LEFS} --def placed.def --output routed.def {options}");
        let log = self.run(&route, status).stderr;
        self.run(&format!("check {LEFS} --def routed.def"), status);
        log
    }

    /// The `NETS` section of `routed.def`.
    pub fn routed_nets(&self) -> String {
        self.read("routed.def").split_once("\nNETS ").unwrap().1.into()
    }

    pub fn file_count(&self) -> usize {
        fs::read_dir(self.0.path()).unwrap().count()
    }

    /// The program with these blank-separated arguments, to be run in this folder.
    pub fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_ripup"));
        command.args(arguments.split_whitespace()).current_dir(&self.0).env("NO_COLOR", "1");
        command
    }

    /// The same as [`Self::command`], after some shell commands such as `ulimit`.
    pub fn command_after(&self, shell: &str, arguments: &str) -> Command {
        let mut command = Command::new("sh");
        command.args(["-c", &format!("{shell}; exec \"$0\" \"$@\""), env!("CARGO_BIN_EXE_ripup")]);
        command.args(arguments.split_whitespace()).current_dir(&self.0).env("NO_COLOR", "1");
        command
    }

    /// Runs the program and asserts its exit status.
    #[track_caller]
    pub fn run(&self, arguments: &str, status: i32) -> Outcome {
        let output = self.command(arguments).output().unwrap();
        let [stdout, stderr] =
            [output.stdout, output.stderr].map(|b| String::from_utf8(b).unwrap());
        assert_eq!(output.status.code(), Some(status), "ripup {arguments}\n{stdout}{stderr}");
        Outcome { stdout, stderr }
    }
}
