//! Finds an output that cannot or must not be written, before any work is done.

use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};

use clap::ArgMatches;
use clap::builder::{PathBufValueParser, TypedValueParser};
use miette::{Result, bail};

/// The options that name a file to write. Every other path is an input.
const OUTPUTS: [&str; 3] = ["output", "json", "report"];

/// A path at which a file can be written.
pub fn output_path() -> impl TypedValueParser<Value = PathBuf> {
    PathBufValueParser::new().try_map(|path| match folder(&path) {
        folder if !folder.is_dir() => {
            Err(format!("there is no folder {}; create it first", folder.display()))
        }
        _ if path.is_dir() || path.to_string_lossy().ends_with(std::path::is_separator) => {
            Err("it is a folder; name a file".to_owned())
        }
        _ => match try_writing(&path) {
            Ok(()) => Ok(path),
            Err(error) => Err(format!("it cannot be written: {}; name another file", error.kind())),
        },
    })
}

/// Refuses an output that is also an input or another output, under whatever name.
pub fn refuse_overwriting(command: &ArgMatches) -> Result<()> {
    let mut files = Vec::new();
    for option in command.ids().map(|id| id.as_str()) {
        let paths = command.try_get_many::<PathBuf>(option).into_iter().flatten().flatten();
        files.extend(paths.filter(|path| !is_stream(path)).map(|path| (option, resolved(path))));
    }
    for (output, path) in files.iter().filter(|(option, _)| OUTPUTS.contains(option)) {
        if let Some((other, _)) = files.iter().find(|file| file.0 != *output && file.1 == *path) {
            bail!(
                help = format!("give --{output} a file of its own"),
                "--{output} and --{other} both name {}",
                path.display()
            );
        }
    }
    Ok(())
}

/// The same for an output whose name may follow from another's.
pub fn refuse_among<'a>(
    output: &Path,
    option: &str,
    mut others: impl Iterator<Item = &'a Path>,
) -> Result<()> {
    if !is_stream(output) && others.any(|other| resolved(other) == resolved(output)) {
        bail!(
            help = format!("give --{option} a file of its own"),
            "{} is both the {option} and another file of this run",
            output.display()
        );
    }
    Ok(())
}

fn folder(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// Whether it is a device or a pipe, which writing does not replace.
fn is_stream(path: &Path) -> bool {
    path.metadata().is_ok_and(|file| !file.is_file())
}

/// The path without symbolic links, whether or not the file is there yet.
fn resolved(path: &Path) -> PathBuf {
    let in_folder = || Some(folder(path).canonicalize().ok()?.join(path.file_name()?));
    path.canonicalize().ok().or_else(in_folder).unwrap_or_else(|| path.to_owned())
}

/// Does what writing will do, but changes no file.
fn try_writing(path: &Path) -> io::Result<()> {
    if is_stream(path) {
        return Ok(());
    }
    match File::options().append(true).open(path) {
        Err(error) if error.kind() != io::ErrorKind::NotFound => Err(error),
        _ => tempfile::tempfile_in(folder(&resolved(path))).map(drop),
    }
}
