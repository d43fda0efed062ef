//! The words that all three formats are made of, and a cursor that runs nom parsers over them.

use std::ops::RangeInclusive;

use nom::error::ErrorKind;
use nom::{IResult, Parser};

use crate::limits::COUNT;
use crate::{Decimal, ParseError};

pub(crate) type Result<T> = std::result::Result<T, ParseError>;
pub(crate) type Parsed<'a, T> = IResult<&'a str, T, Expected<'a>>;

/// A mismatch. It allocates nothing, because optional phrases mismatch all the time.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Expected<'a> {
    input: &'a str,
    what: &'static str,
}

impl<'a> nom::error::ParseError<&'a str> for Expected<'a> {
    fn from_error_kind(input: &'a str, _: ErrorKind) -> Self {
        Expected { input, what: "something else" }
    }

    fn append(_: &'a str, _: ErrorKind, other: Self) -> Self {
        other
    }
}

impl From<Expected<'_>> for ParseError {
    fn from(Expected { input, what }: Expected<'_>) -> ParseError {
        unexpected(split(input).0, what)
    }
}

/// The error for finding `token`, which is empty at the end of the text, in place of `what`.
pub(crate) fn unexpected(token: &str, what: &str) -> ParseError {
    let quote = if what.contains(' ') { "" } else { "`" };
    let what = format!("{quote}{what}{quote}");
    if token.is_empty() {
        let cause = format!("the text ends where {what} should follow");
        return ParseError::at(token, cause, "the file seems cut off; write or copy it again");
    }
    let shown: String = token.chars().take_while(|&c| c != '\n').take(60).collect();
    let cause = format!("expected {what}, found `{shown}`");
    ParseError::at(token, cause, "correct the statement, or look for a missing `;` before it")
}

/// The first token and what follows it. The token is empty at the end of the text.
#[inline]
pub(crate) fn split(input: &str) -> (&str, &str) {
    let bytes = input.as_bytes();
    let mut start = 0;
    loop {
        match bytes.get(start) {
            Some(..=b' ') => start += 1,
            Some(b'#') => start += input[start..].find('\n').unwrap_or(input.len() - start),
            _ => break,
        }
    }
    let rest = &bytes[start..];
    let length = match rest.first() {
        Some(b';') => 1,
        Some(b'"') => (2 + run(&rest[1..], |byte| byte == b'"')).min(rest.len()),
        _ => run(rest, |byte| byte <= b' ' || byte == b';'),
    };
    input[start..].split_at(length)
}

/// The number of bytes before the first `stop` that no backslash escapes.
#[inline]
fn run(bytes: &[u8], stop: impl Fn(u8) -> bool) -> usize {
    let mut end = 0;
    while end < bytes.len() && !stop(bytes[end]) {
        let escapes =
            bytes[end] == b'\\' && matches!(bytes.get(end + 1), Some(b';' | b'"' | b'\\'));
        end += 1 + usize::from(escapes);
    }
    end
}

/// One token that `convert` accepts.
#[inline]
pub(crate) fn token<'a, T>(
    what: &'static str,
    convert: impl Fn(&'a str) -> Option<T>,
) -> impl Fn(&'a str) -> Parsed<'a, T> {
    move |input| {
        let (token, rest) = split(input);
        convert(token).map(|value| (rest, value)).ok_or(nom::Err::Error(Expected { input, what }))
    }
}

#[inline]
pub(crate) fn keyword<'a>(word: &'static str) -> impl Fn(&'a str) -> Parsed<'a, &'a str> {
    token(word, move |token: &'a str| token.eq_ignore_ascii_case(word).then_some(token))
}

pub(crate) fn name(input: &str) -> Parsed<'_, &str> {
    token("a name", |token| (!matches!(token, "" | ";")).then_some(token))(input)
}

pub(crate) fn decimal(input: &str) -> Parsed<'_, Decimal<'_>> {
    token("a number", Decimal::recognize)(input)
}

/// The number of copies, rows or tracks. The bound keeps a slip of the pen from filling memory.
pub(crate) fn count(input: &str) -> Parsed<'_, u32> {
    let whole = |token: &str| {
        let digits =
            token.split_once('.').filter(|(_, rest)| rest.bytes().all(|byte| byte == b'0'));
        digits.map_or(token, |(digits, _)| digits).parse().ok().filter(|&n| n <= COUNT)
    };
    token("a count of at most 4194304", whole)(input)
}

/// A token in upper case, so that `match` finds keywords however they are written.
pub(crate) struct Keyword<'a> {
    pub(crate) text: &'a str,
    upper: [u8; 24],
}

impl<'a> Keyword<'a> {
    #[inline]
    pub(crate) fn new(text: &'a str) -> Keyword<'a> {
        let mut upper = [0; 24];
        upper.iter_mut().zip(text.bytes()).for_each(|(to, from)| *to = from.to_ascii_uppercase());
        Keyword { text, upper }
    }

    #[inline]
    pub(crate) fn upper(&self) -> &[u8] {
        &self.upper[..self.text.len().min(self.upper.len())]
    }
}

/// The text that is still to be read.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Cursor<'a>(pub(crate) &'a str);

impl<'a> Cursor<'a> {
    #[inline]
    pub(crate) fn take<P>(&mut self, mut parser: P) -> Result<P::Output>
    where
        P: Parser<&'a str, Error = Expected<'a>>,
    {
        let (rest, value) = parser.parse(self.0).map_err(|error| match error {
            nom::Err::Error(expected) | nom::Err::Failure(expected) => expected.into(),
            nom::Err::Incomplete(_) => unexpected(&self.0[self.0.len()..], "more text"),
        })?;
        self.0 = rest;
        Ok(value)
    }

    /// `form` says what should stand here.
    pub(crate) fn take_as<P>(&mut self, parser: P, form: &str) -> Result<P::Output>
    where
        P: Parser<&'a str, Error = Expected<'a>>,
    {
        let text = self.0;
        self.take(parser).map_err(|error| match error.span_in(text) {
            Some(span) if !span.is_empty() => {
                ParseError::at(&text[span], error.cause(), format!("write {form}"))
            }
            _ => error,
        })
    }

    /// A whole number within `range`.
    pub(crate) fn bounded(
        &mut self,
        what: &str,
        range: RangeInclusive<u32>,
        form: &str,
    ) -> Result<u32> {
        let text = self.peek();
        let value = self.take_as(token("a whole number", |word| word.parse::<i64>().ok()), form)?;
        u32::try_from(value).ok().filter(|value| range.contains(value)).ok_or_else(|| {
            let remedy = format!("give a value from {} to {}", range.start(), range.end());
            ParseError::at(text, format!("the {what} cannot be {value}"), remedy)
        })
    }

    /// Takes `word` from the start of the next token, and leaves the rest of that.
    pub(crate) fn take_prefix(&mut self, word: &'static str) -> Result<()> {
        let (token, rest) = split(self.0);
        if !token.get(..word.len()).is_some_and(|start| start.eq_ignore_ascii_case(word)) {
            return Err(unexpected(token, word));
        }
        self.0 = &self.0[self.0.len() - rest.len() - token.len() + word.len()..];
        Ok(())
    }

    /// Takes `word` if it comes next.
    #[inline]
    pub(crate) fn eat(&mut self, word: &'static str) -> bool {
        keyword(word)(self.0).map(|(rest, _)| self.0 = rest).is_ok()
    }

    #[inline]
    pub(crate) fn peek(&self) -> &'a str {
        split(self.0).0
    }

    /// Takes any token. `closer` names what the text lacks if it ends here.
    #[inline]
    pub(crate) fn next(&mut self, closer: &str) -> Result<&'a str> {
        let (token, rest) = split(self.0);
        self.0 = rest;
        if token.is_empty() { Err(unexpected(token, closer)) } else { Ok(token) }
    }

    #[inline]
    pub(crate) fn keyword(&mut self, closer: &str) -> Result<Keyword<'a>> {
        self.next(closer).map(Keyword::new)
    }

    /// The text that has been read since the cursor stood at `earlier`.
    pub(crate) fn since(&self, earlier: Cursor<'a>) -> &'a str {
        &earlier.0[..earlier.0.len() - self.0.len()]
    }

    /// Skips to just after the next `word`.
    pub(crate) fn skip_past(&mut self, word: &str) -> Result<()> {
        while !self.next(word)?.eq_ignore_ascii_case(word) {}
        Ok(())
    }

    /// Takes the tokens before the next `;`, and that.
    pub(crate) fn statement(&mut self) -> Result<Vec<&'a str>> {
        let mut tokens = Vec::new();
        while !self.eat(";") {
            tokens.push(self.next(";")?);
        }
        Ok(tokens)
    }

    /// The statements before `END PROPERTYDEFINITIONS` that give a property a value, each as
    /// its kind of object, the name and the value.
    pub(crate) fn property_values(&mut self) -> Result<Vec<[&'a str; 3]>> {
        let (start, mut values) = (*self, Vec::new());
        self.skip_block("PROPERTYDEFINITIONS")?;
        let mut body = Cursor(self.since(start));
        while let Ok(tokens) = body.statement() {
            if let [object, name, _, value] = tokens[..] {
                values.push([object, name, value]);
            }
        }
        Ok(values)
    }

    /// Skips to just after `END name`.
    pub(crate) fn skip_block(&mut self, name: &str) -> Result<()> {
        loop {
            self.skip_past("END")?;
            if self.peek().eq_ignore_ascii_case(name) {
                return self.next(name).map(drop);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn tokens_respect_comments_quotes_and_escapes() {
        let mut cursor = Cursor("a#b 0.1;# no ;\r\n \"x ; \\\" y\" c\\;d é\\ \"open");
        let tokens: Vec<_> = std::iter::from_fn(|| cursor.next("").ok()).collect();
        assert_eq!(tokens, ["a#b", "0.1", ";", "\"x ; \\\" y\"", "c\\;d", "é\\", "\"open"]);
    }
}
