use std::ops::Range;
use std::path::Path;

use ripup_parsers::{ParseError, offset_in};

use super::{encoding, write_atomically};
use crate::base::Error;
use crate::design::Source;

impl Source {
    /// Reads a plain or gzipped file.
    pub fn read(path: &Path) -> Result<Source, Error> {
        let (text, latin1) = encoding::read(path)?;
        Ok(Source { name: path.display().to_string(), text, latin1 })
    }

    #[cfg(test)]
    pub fn new(name: &str, text: &str) -> Source {
        Source { name: name.to_owned(), text: text.to_owned(), latin1: false }
    }

    /// The line of a token that was cut from this text. It takes a pass over the text before it.
    pub fn line(&self, token: &str) -> usize {
        let before = &self.text[..offset_in(&self.text, token).unwrap_or(0)];
        before.bytes().filter(|&byte| byte == b'\n').count() + 1
    }
}

/// The source with new text in some places, which do not overlap.
pub fn replaced(source: &Source, mut edits: Vec<(Range<usize>, String)>) -> Source {
    edits.sort_by_key(|(old, _)| old.start);
    let (mut text, mut done) = (String::new(), 0);
    for (old, new) in &edits {
        text.extend([&source.text[done..old.start], new]);
        done = old.end;
    }
    Source { name: source.name.clone(), text: text + &source.text[done..], latin1: source.latin1 }
}

pub fn write_source(path: &Path, source: &Source) -> Result<(), Error> {
    write_atomically(path, |out| {
        out.write_all(&encoding::encoded(source.text.as_bytes(), source.latin1))
    })
}

/// Gives an error the file and line of its token, which lies in one of `sources`.
pub fn locate<'a>(error: &ParseError, sources: impl IntoIterator<Item = &'a Source>) -> Error {
    let bare = Error::new(error.cause(), error.remedy());
    match sources.into_iter().find_map(|source| Some((source, error.span_in(&source.text)?))) {
        Some((source, span)) => {
            let error = match source.text[span.clone()].chars().find(|&c| is_unseen(c)) {
                Some(c) => Error::new(
                    error.cause(),
                    format!("replace the invisible character U+{:04X} with a blank", u32::from(c)),
                ),
                None => bare,
            };
            error.placed(&source.name, &source.text, span)
        }
        None => bare,
    }
}

/// What word processors and web pages leave in text that is pasted from them.
pub fn is_unseen(c: char) -> bool {
    !c.is_ascii() && (c.is_whitespace() || matches!(c, '\u{200b}' | '\u{feff}'))
}
