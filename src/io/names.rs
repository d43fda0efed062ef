//! Finding things by name, and saying so when that fails.

use std::fmt::Debug;
use std::sync::OnceLock;

use ripup_parsers::ParseError;
use rustc_hash::FxHashMap;

use super::Result;
use crate::base::suggest;
use crate::design::{Id, Named};

/// Finds a name as it is spelt, or else without regard to escapes and the kind of bus brackets,
/// which tools rewrite freely.
pub struct Lookup<'a, I, T> {
    table: &'a Named<I, T>,
    /// Built on the first miss. A name that several items share leads nowhere.
    by_plain_name: OnceLock<FxHashMap<String, Option<I>>>,
}

impl<'a, I: Id, T> Lookup<'a, I, T> {
    pub fn new(table: &'a Named<I, T>) -> Self {
        Lookup { table, by_plain_name: OnceLock::new() }
    }

    pub fn find(&self, name: &str) -> Option<I> {
        self.table.find(name).or_else(|| *self.by_plain_name().get(&plain(name))?)
    }

    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.table.names()
    }

    fn by_plain_name(&self) -> &FxHashMap<String, Option<I>> {
        self.by_plain_name.get_or_init(|| {
            let mut ids = FxHashMap::default();
            for id in self.table.ids() {
                let entry = ids.entry(plain(self.table.name(id)));
                entry.and_modify(|shared| *shared = None).or_insert(Some(id));
            }
            ids
        })
    }
}

/// A name without escapes, and with square bus brackets.
pub fn plain(name: &str) -> String {
    let square = |c| match c {
        '<' | '{' | '(' => '[',
        '>' | '}' | ')' => ']',
        other => other,
    };
    name.chars().filter(|&c| c != '\\').map(square).collect()
}

/// Whether a word is there, and is one of some keywords in any case.
pub fn is_one_of(word: Option<&str>, keywords: &[&str]) -> bool {
    word.is_some_and(|word| keywords.iter().any(|keyword| keyword.eq_ignore_ascii_case(word)))
}

/// Adds an item whose name must be new.
pub fn define<I: Id, T>(table: &mut Named<I, T>, kind: &str, name: &str, item: T) -> Result<I> {
    let known = table.len();
    let id = table.insert(name, item);
    if table.len() == known { Err(duplicate(kind, name)) } else { Ok(id) }
}

pub fn duplicate(kind: &str, name: &str) -> ParseError {
    let cause = format!("{kind} `{name}` is defined twice");
    ParseError::at(name, cause, "remove or rename one of the two")
}

/// `home` says where such a thing is defined, and `known` are those that are.
pub fn unknown<'a>(
    kind: &str,
    name: &str,
    home: &str,
    known: impl IntoIterator<Item = &'a str>,
) -> ParseError {
    let remedy = format!("correct the name, or define the {kind} in {home}");
    ParseError::at(name, format!("unknown {kind} `{name}`"), suggest(name, known, &remedy))
}

/// The items of several files, each with the index of its file. A file may repeat a definition
/// of an earlier one, as cell libraries do with layers; then the first holds. It may repeat one
/// of its own only alike.
pub fn definitions<'a, F: 'a, T: Debug>(
    files: impl IntoIterator<Item = &'a F>,
    kind: &str,
    items: impl Fn(&'a F) -> &'a Vec<T>,
    name: impl Fn(&'a T) -> &'a str,
) -> Result<Vec<(usize, &'a T)>> {
    let (mut homes, mut first) = (FxHashMap::default(), Vec::new());
    for (index, file) in files.into_iter().enumerate() {
        for item in items(file) {
            match homes.insert(name(item), (index, item)) {
                None => first.push((index, item)),
                Some((home, known))
                    if home == index && format!("{known:?}") != format!("{item:?}") =>
                {
                    return Err(duplicate(kind, name(item)));
                }
                Some(_) => {}
            }
        }
    }
    Ok(first)
}

/// Whether a rule's name is the one that stands for the rule of ordinary nets.
pub fn is_default(name: &str) -> bool {
    name.eq_ignore_ascii_case("DEFAULT")
}

/// Ids are small integers; `limit` is how many of one kind there can be.
pub fn check_room(count: usize, limit: impl Into<usize>, kind: &str, name: &str) -> Result<()> {
    let limit = limit.into();
    if count < limit {
        return Ok(());
    }
    let cause = format!("{kind} `{name}` is one more than the {limit} that are supported");
    Err(ParseError::at(name, cause, "remove those that the design does not use"))
}
