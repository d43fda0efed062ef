//! The one error type of the library.

use std::fmt::{self, Display};
use std::ops::Range;
use std::path::Path;

use miette::{Diagnostic, LabeledSpan, MietteError, MietteSpanContents};
use miette::{SourceCode, SourceSpan, SpanContents};

/// How many bytes of a long line are shown on each side of a fault.
const CONTEXT: usize = 100;

/// Why a file could not be read, used or written, and what to do about it.
#[derive(Debug)]
pub struct Error {
    cause: String,
    remedy: String,
    /// The file that could not be read or written.
    file: Option<String>,
    place: Option<Box<Place>>,
}

/// The line of a fault. The rest of the file, which may be huge, is not kept.
#[derive(Debug)]
struct Place {
    file: String,
    line: usize,
    column: usize,
    excerpt: String,
    underlined: Range<usize>,
}

impl Error {
    /// The file at fault, if one is.
    pub fn file(&self) -> Option<&str> {
        self.place.as_ref().map(|place| &place.file).or(self.file.as_ref()).map(String::as_str)
    }

    /// The line of that file, from 1, if the fault has one.
    pub fn line(&self) -> Option<usize> {
        self.place.as_ref().map(|place| place.line)
    }

    /// What to do about it.
    pub fn remedy(&self) -> &str {
        &self.remedy
    }

    pub(crate) fn new(cause: impl Into<String>, remedy: impl Into<String>) -> Error {
        Error { cause: cause.into(), remedy: remedy.into(), file: None, place: None }
    }

    pub(crate) fn reading(path: &Path, error: &std::io::Error) -> Error {
        let cause = format!("cannot read {}: {error}", path.display());
        Error::new(cause, "check the path, and that the file is complete and readable").about(path)
    }

    pub(crate) fn writing(path: &Path, error: &std::io::Error) -> Error {
        let cause = format!("cannot write {}: {error}", path.display());
        Error::new(cause, "check that the folder exists, is writable and has room").about(path)
    }

    fn about(self, path: &Path) -> Error {
        Error { file: Some(path.display().to_string()), ..self }
    }

    /// Points at the bytes `span` of `text`. An empty span means the last word before it.
    pub(crate) fn placed(mut self, file: &str, text: &str, span: Range<usize>) -> Error {
        let Range { start, end } =
            if span.is_empty() { last_word(&text[..span.start]) } else { span };
        let line_start = text[..start].rfind('\n').map_or(0, |newline| newline + 1);
        let line_end = text[start..].find(['\r', '\n']).map_or(text.len(), |length| start + length);
        let boundary = |at: usize| (0..=at).rfind(|&at| text.is_char_boundary(at)).unwrap_or(0);
        let from = boundary(line_start.max(start.saturating_sub(CONTEXT)));
        let to = boundary(line_end.min(start + CONTEXT));
        self.place = Some(Box::new(Place {
            file: file.to_owned(),
            line: text[..start].bytes().filter(|&byte| byte == b'\n').count() + 1,
            column: start - line_start,
            excerpt: text[from..to].to_owned(),
            underlined: start - from..to.min(end) - from,
        }));
        self
    }
}

fn last_word(text: &str) -> Range<usize> {
    let text = text.trim_end();
    text.trim_end_matches(|c: char| !c.is_whitespace()).len()..text.len()
}

impl Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(place) = &self.place {
            write!(f, "{}:{}: ", place.file, place.line)?;
        }
        f.write_str(&self.cause)
    }
}

impl std::error::Error for Error {}

impl Diagnostic for Error {
    fn help(&self) -> Option<Box<dyn Display + '_>> {
        Some(Box::new(&self.remedy))
    }

    fn source_code(&self) -> Option<&dyn SourceCode> {
        self.place.as_deref().map(|place| place as &dyn SourceCode)
    }

    fn labels(&self) -> Option<Box<dyn Iterator<Item = LabeledSpan> + '_>> {
        let label = LabeledSpan::underline(self.place.as_ref()?.underlined.clone());
        Some(Box::new(std::iter::once(label)))
    }
}

impl SourceCode for Place {
    fn read_span<'a>(
        &'a self,
        _: &SourceSpan,
        _: usize,
        _: usize,
    ) -> Result<Box<dyn SpanContents<'a> + 'a>, MietteError> {
        let (file, bytes) = (self.file.clone(), self.excerpt.as_bytes());
        let (span, line) = ((0..bytes.len()).into(), self.line - 1);
        Ok(Box::new(MietteSpanContents::new_named(file, bytes, span, line, self.column, 1)))
    }
}
