//! The folder of parts. It holds nothing but a folder for each, so that a shell can loop over it.

use std::fs::{self, File};
use std::io::{self, BufRead, BufReader, Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};

use super::stamp::Stamp;
use crate::base::Error;

pub const PLACED: &str = "placed.def";
pub const GUIDES: &str = "route.guide";
pub const ROUTED: &str = "routed.def";
/// A DEF names its design within this many bytes of its start, and ends within as many of its end.
const END_BYTES: u64 = 1 << 16;

#[derive(Clone, Copy)]
pub struct Folder<'a>(pub &'a Path);

/// That of the part with this number, from 1.
pub fn name(part: usize) -> String {
    format!("part_{part}")
}

impl Folder<'_> {
    pub fn of(self, part: usize) -> PathBuf {
        self.0.join(name(part))
    }

    /// The rising numbers of the parts that have a folder.
    pub fn parts(self) -> Result<Vec<usize>, Error> {
        let entries = fs::read_dir(self.0).map_err(|error| Error::reading(self.0, &error))?;
        let number =
            |entry: fs::DirEntry| entry.file_name().to_str()?.strip_prefix("part_")?.parse().ok();
        let mut parts = Vec::from_iter(entries.flatten().filter_map(number));
        parts.sort_unstable();
        Ok(parts)
    }

    /// Makes room for `count` parts. Those that an earlier split had beyond them go.
    pub fn prepare(self, count: usize) -> Result<(), Error> {
        for folder in (1..=count).map(|part| self.of(part)) {
            fs::create_dir_all(&folder).map_err(|error| Error::writing(&folder, &error))?;
        }
        let surplus = self.parts()?.into_iter().filter(|&part| part > count);
        for folder in surplus.filter(|&it| self.stamp(it, PLACED).is_some()).map(|it| self.of(it)) {
            let files = [ROUTED, GUIDES, PLACED].map(|file| folder.join(file));
            for file in files.iter().filter(|file| file.exists()) {
                fs::remove_file(file).map_err(|error| Error::writing(file, &error))?;
            }
            // It stays if it holds files of the user's.
            _ = fs::remove_dir(folder);
        }
        Ok(())
    }

    /// That of a part's DEF, if the file is there and has one.
    pub fn stamp(self, part: usize, file: &str) -> Option<Stamp> {
        let head = BufReader::new(File::open(self.of(part).join(file)).ok()?.take(END_BYTES));
        let stamp = |line: String| {
            let mut words = line.split_whitespace();
            (words.next()? == "DESIGN").then(|| Stamp::parse(words.next()?))?
        };
        head.lines().map_while(Result::ok).find_map(stamp)
    }

    /// Whether the part's routed DEF goes on to its end.
    pub fn is_complete(self, part: usize) -> bool {
        let tail = || -> io::Result<_> {
            let (mut file, mut tail) = (File::open(self.of(part).join(ROUTED))?, Vec::new());
            file.seek(SeekFrom::Start(file.metadata()?.len().saturating_sub(END_BYTES)))?;
            file.read_to_end(&mut tail).map(|_| tail)
        };
        tail().is_ok_and(|tail| String::from_utf8_lossy(&tail).contains("END DESIGN"))
    }
}
