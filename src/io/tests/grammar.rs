//! Nothing that LEF or DEF can say is dropped in silence.

use ripup_parsers::bearing::{self, Harmless};

use crate::design::Design;

const LEF: &str = include_str!("../../../testdata/grammar/lef.txt");
const DEF: &str = include_str!("../../../testdata/grammar/def.txt");
const MANUAL: &str = include_str!("../../../docs/rules.md");

/// A text in which each pair of braces holds something that may be left out.
#[derive(Default)]
struct Grammar {
    /// Each with the innermost choice that holds it.
    words: Vec<(&'static str, Option<usize>)>,
    choices: Vec<Choice>,
}

struct Choice {
    parent: Option<usize>,
    place: Harmless,
}

impl Grammar {
    fn new(text: &'static str) -> Grammar {
        let (mut grammar, mut open, mut place) = (Grammar::default(), None, None);
        for line in text.lines() {
            if let Some(name) = line.strip_prefix("# in ") {
                place = bearing::ALL.iter().copied().find(|list| list.place == name);
            }
            for word in line.split_whitespace().take_while(|&word| word != "#") {
                match word {
                    "{" => {
                        grammar.choices.push(Choice { parent: open, place: place.unwrap() });
                        open = Some(grammar.choices.len() - 1);
                    }
                    "}" => open = grammar.choices[open.unwrap()].parent,
                    _ => grammar.words.push((word, open)),
                }
            }
        }
        grammar
    }

    /// The text with one choice and those around it.
    fn with(&self, choice: Option<usize>) -> String {
        let taken: Vec<_> = std::iter::successors(choice, |&it| self.choices[it].parent).collect();
        let words = self.words.iter().filter(|word| word.1.is_none_or(|it| taken.contains(&it)));
        words.flat_map(|word| [word.0, " "]).collect()
    }

    fn own_words(&self, choice: usize) -> Vec<&'static str> {
        self.words.iter().filter(|word| word.1 == Some(choice)).map(|word| word.0).collect()
    }

    /// The choices that leave no trace in what `load` gives, and are not known to be harmless.
    fn dropped(&self, load: impl Fn(&str) -> String) -> Vec<String> {
        let is_dropped = |&(at, choice): &(usize, &Choice)| {
            let keyword =
                self.own_words(at).into_iter().find(|it| !["+", "-", "PROPERTY"].contains(it));
            load(&self.with(Some(at))) == load(&self.with(choice.parent))
                && !choice.place.has(keyword.unwrap())
        };
        let dropped = self.choices.iter().enumerate().filter(is_dropped);
        dropped
            .map(|(at, it)| format!("{}: {}", it.place.place, self.own_words(at).join(" ")))
            .collect()
    }
}

/// All that is used or named, without the text that is kept for writing.
fn loaded(lef: &str, def: &str) -> String {
    let design = Design::parse(lef, def).unwrap_or_else(|error| panic!("{error}\n{lef}\n{def}"));
    format!("{:?}", Design { original: Default::default(), ..design })
}

#[test]
fn every_statement_and_option_is_used_or_named_or_harmless() {
    let (lef, def) = (Grammar::new(LEF), Grammar::new(DEF));
    let mut dropped = lef.dropped(|text| loaded(text, &def.with(None)));
    dropped.extend(def.dropped(|text| loaded(&lef.with(None), text)));
    assert!(dropped.is_empty(), "{dropped:#?}");
}

#[test]
fn the_walk_finds_what_leaves_no_trace() {
    let grammar = Grammar::new("# in DEF\nA { ROW } { KEPT { + LOST 1 } }");
    assert_eq!(grammar.dropped(|text| text.contains("KEPT").to_string()), ["DEF: + LOST 1"]);
}

#[test]
fn the_manual_lists_what_is_harmless() {
    for Harmless { place, keywords, .. } in bearing::ALL {
        let row = format!("| {place} | `{}` |", keywords.replace(' ', "`, `"));
        assert!(MANUAL.lines().any(|line| line == row), "docs/rules.md lacks\n{row}");
    }
}
