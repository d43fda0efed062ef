//! The `SPACINGTABLE` of a cut layer, by cut classes.

use super::draft::{Draft, class_size, least_kin};
use super::words::{Result, Stop, Words};
use crate::design::LayerId;
use crate::design::rules::{ClassSpacing, CutEdge, CutSpacing, CutTable, Kin, Rules, Size};
use crate::geom::Dbu;

/// The names of two classes, as in `A TO B`.
type Pair<'a> = [&'a str; 2];

/// The options before the table, which name some of its entries.
#[derive(Default)]
struct Options<'a> {
    by_centers: Vec<Pair<'a>>,
    /// The larger spacing of these is between centres.
    mixed: Vec<Pair<'a>>,
    /// Whether both spacings of those hold, whatever the run length.
    is_mixed_anywhere: bool,
    if_flush: Vec<Pair<'a>>,
    run: Dbu,
    runs: Vec<(Pair<'a>, Dbu)>,
}

/// The head of a row or column.
#[derive(Clone, Copy)]
struct Head<'a> {
    name: &'a str,
    is_end: Option<bool>,
}

pub fn add(draft: &mut Draft, mut words: Words) -> Result<()> {
    let default = words.length_after("DEFAULT")?.unwrap_or(0);
    let (kin, mut layer, mut options) = (least_kin(&mut words), None, Options::default());
    if words.eat("LAYER") {
        // Routing draws nothing on other layers.
        let Some(other) = draft.layers.find(words.name()?) else { return Ok(()) };
        layer = Some(other);
    }
    let may_stack = !words.eat("NOSTACK");
    options.read(&mut words)?;
    let mut aligned = Vec::new();
    if words.eat("EXACTALIGNEDSPACING") {
        while class_size(&draft.rules, words.peek()).is_some() {
            aligned.push((draft.class(&mut words)?, words.length()?));
        }
    }
    words.expect("CUTCLASS")?;
    let entries = entries(draft, layer, default, &options, words)?;
    // Between layers, a table for any two cuts is about those of two nets.
    let most_kin = if layer.is_some() && kin == Kin::Nothing { kin } else { Kin::Metal };
    let (among, default) = (kin..=most_kin, CutSpacing::new(default, false));
    draft.rules.add_table(CutTable { among, layer, may_stack, default, entries, aligned });
    Ok(())
}

fn entries(
    draft: &Draft,
    layer: Option<LayerId>,
    default: Dbu,
    options: &Options,
    mut words: Words,
) -> Result<Vec<ClassSpacing>> {
    let (own, other) = (&draft.rules, layer.map_or(&draft.rules, |it| &draft.layers[it].rules));
    // Nothing parts the columns' heads from the first row's, but that entries follow it.
    let (mut columns, mut entries) = (Vec::new(), Vec::new());
    while !words.is_empty() {
        let head = Head { name: words.name()?, is_end: words.either("END", "SIDE") };
        if entries.is_empty() && !words.at_entry() {
            columns.push(head);
            continue;
        }
        for &column in &columns {
            let mut entry = || if words.eat("-") { Ok(default) } else { words.length() };
            let edges = |a: Head, b: Head| Some([a.edges(own)?, b.edges(other)?]);
            let edges = edges(column, head).or(edges(head, column)).ok_or(Stop::Unenforced)?;
            entries.push(options.entry([column.name, head.name], edges, [entry()?, entry()?]));
        }
    }
    Ok(entries)
}

impl Head<'_> {
    fn edges(self, rules: &Rules) -> Option<CutEdge> {
        let class: Option<Size> =
            if is_all(self.name) { None } else { Some(class_size(rules, self.name)?) };
        Some(CutEdge { class, is_end: self.is_end })
    }
}

impl<'a> Options<'a> {
    fn read(&mut self, words: &mut Words<'a>) -> Result<()> {
        if words.eat("PRLFORALIGNEDCUT") {
            self.if_flush = pairs(words)?;
        }
        if words.eat("CENTERTOCENTER") {
            self.by_centers = pairs(words)?;
        }
        if words.eat("CENTERANDEDGE") {
            self.is_mixed_anywhere = words.eat("NOPRL");
            self.mixed = pairs(words)?;
        }
        if let Some(run) = words.run()? {
            self.run = run;
            while let Some(pair) = pair(words)? {
                self.runs.push((pair, words.signed_length()?));
            }
        }
        Ok(())
    }

    fn entry(&self, names: Pair, edges: [CutEdge; 2], spacings: [Dbu; 2]) -> ClassSpacing {
        let is_named = |&[p, q]: &Pair| {
            let is = |listed: &str, name| is_all(listed) || listed == name;
            is(p, names[0]) && is(q, names[1]) || is(p, names[1]) && is(q, names[0])
        };
        let (is_mixed, larger) = (self.mixed.iter().any(is_named), spacings[0].max(spacings[1]));
        let by_centers = self.by_centers.iter().any(is_named);
        let [diagonal, facing] = spacings.map(|spacing| match is_mixed && self.is_mixed_anywhere {
            true => CutSpacing { edges: spacings[0].min(spacings[1]), centers: larger },
            false => CutSpacing::new(spacing, by_centers || is_mixed && spacing == larger),
        });
        let run = self.runs.iter().find(|it| is_named(&it.0)).map_or(self.run, |it| it.1);
        ClassSpacing { edges, diagonal, facing, run, if_flush: self.if_flush.iter().any(is_named) }
    }
}

fn is_all(name: &str) -> bool {
    name.eq_ignore_ascii_case("ALL")
}

fn pairs<'a>(words: &mut Words<'a>) -> Result<Vec<Pair<'a>>> {
    std::iter::from_fn(|| pair(words).transpose()).collect()
}

fn pair<'a>(words: &mut Words<'a>) -> Result<Option<Pair<'a>>> {
    let mut ahead = words.clone();
    let Some(first) = ahead.name().ok().filter(|_| ahead.eat("TO")) else { return Ok(None) };
    let second = ahead.name()?;
    *words = ahead;
    Ok(Some([first, second]))
}
