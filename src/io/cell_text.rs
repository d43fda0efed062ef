//! Bringing a design's DEF text up to date with the cells that have come and gone.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use ripup_parsers::def::{self, Connection};
use rustc_hash::FxHashSet;

use super::write::{Edit, span};
use super::{nets, plain};
use crate::design::{Design, Instance, InstanceId, NetId, Original, Role};

const LOADED: &str = "the text has been loaded, and edits keep it well formed";

pub fn rewrite(design: &mut Design, added: &[InstanceId], removed: &[(InstanceId, Instance)]) {
    let text = Editor::new(design, added, removed).edited();
    let def = def::parse(&text).expect(LOADED);
    let places = Original::of(&text, &def, &nets::statements(&def)[0], &design.tech);
    let Original { file, latin1, rerouted, .. } = std::mem::take(&mut design.original);
    design.original = Original { file, text, latin1, rerouted, ..places };
}

struct Editor<'a> {
    design: &'a Design,
    text: &'a str,
    added: &'a [InstanceId],
    /// The names of the removed cells, without escapes.
    gone: FxHashSet<String>,
    /// The nets that lose pins.
    losers: BTreeSet<NetId>,
    /// By net: the instance and pin of each connection that is yet to be written.
    gains: BTreeMap<NetId, Vec<[&'a str; 2]>>,
    edits: Vec<Edit>,
}

impl<'a> Editor<'a> {
    fn new(
        design: &'a Design,
        added: &'a [InstanceId],
        removed: &[(InstanceId, Instance)],
    ) -> Self {
        let mut gains = BTreeMap::<_, Vec<_>>::new();
        for &id in added {
            let cell = &design.instances[id];
            for (pin, net) in design.masters[cell.master].pins.keys().zip(&cell.nets) {
                let connection = [design.instances.name(id), &**pin];
                net.inspect(|&net| gains.entry(net).or_default().push(connection));
            }
        }
        let gone = removed.iter().map(|it| plain(design.instances.name(it.0))).collect();
        let losers = removed.iter().flat_map(|it| it.1.nets.iter().flatten()).copied().collect();
        Editor {
            design,
            text: &design.original.text,
            added,
            gone,
            losers,
            gains,
            edits: Vec::new(),
        }
    }

    fn edited(mut self) -> String {
        let def = def::parse(self.text).expect(LOADED);
        let mut added = self.added;
        for section in def.sections.iter().rev().filter(|it| it.is("COMPONENTS")) {
            self.components(section, std::mem::take(&mut added));
        }
        def.statements("SPECIALNETS")
            .into_iter()
            .for_each(|it| self.net(it, def::Net::parse_special));
        def.statements("NETS").into_iter().for_each(|it| self.net(it, def::Net::parse));
        self.edits.sort_by_key(|edit| (edit.old.start, edit.old.end));
        let (mut text, mut done) = (String::with_capacity(self.text.len()), 0);
        for Edit { old, new } in self.edits {
            text.extend([&self.text[done..old.start], &*String::from_utf8_lossy(&new)]);
            done = old.end;
        }
        text + &self.text[done..]
    }

    fn components(&mut self, section: &def::Section, added: &[InstanceId]) {
        let mut count = section.statements.len() + added.len();
        for statement in &section.statements {
            if self.gone.contains(&plain(first_word(statement))) {
                self.replace(self.line_of(statement), String::new());
                count -= 1;
            }
        }
        self.replace(span(self.text, section.count), count.to_string());
        let end = span(self.text, section.end).start;
        self.replace(end..end, added.iter().map(|&id| self.component(id)).collect());
    }

    /// A statement with its `-`, and with the rest of its line if that is blank.
    fn line_of(&self, statement: &str) -> Range<usize> {
        let Range { start, end } = span(self.text, statement);
        let before = self.text[..start - 1].trim_end_matches([' ', '\t']);
        let after = self.text[end..].trim_start_matches([' ', '\t', '\r']);
        match before.ends_with('\n') && after.starts_with('\n') {
            true => before.len()..self.text.len() - after.len() + 1,
            false => start - 1..end,
        }
    }

    fn component(&self, id: InstanceId) -> String {
        let (design, cell) = (self.design, &self.design.instances[id]);
        let (master, unit) = (&design.masters[cell.master], design.tech.def_unit);
        let corner = cell.transform.rect(master.outline).lo;
        format!(
            "    - {} {}{} + PLACED ( {} {} ) {:?} ;{}",
            design.instances.name(id),
            design.masters.name(cell.master),
            if master.role == Role::Filler { " + SOURCE DIST" } else { "" },
            corner.x / unit,
            corner.y / unit,
            cell.transform.orient,
            design.original.newline(),
        )
    }

    fn net(&mut self, statement: &'a str, parse: fn(&'a str) -> super::Result<def::Net<'a>>) {
        let changes = |net: &NetId| self.losers.contains(net) || self.gains.contains_key(net);
        let Some(net) = self.design.nets.find(first_word(statement)).filter(changes) else {
            return;
        };
        let syntax = parse(statement).expect(LOADED);
        for connection in &syntax.connections {
            if self.gone.contains(&plain(connection.component)) {
                self.replace(self.brackets_of(connection), String::new());
            }
        }
        let for_all = syntax.connections.iter().filter(|it| it.component == "*");
        let for_all = Vec::from_iter(for_all.map(|it| it.pin));
        let new = self.gains.remove(&net).into_iter().flatten();
        let new = new.filter(|[_, pin]| !for_all.contains(pin));
        let end = span(self.text, syntax.name).end;
        self.replace(end..end, new.map(|[cell, pin]| format!(" ( {cell} {pin} )")).collect());
    }

    fn brackets_of(&self, connection: &Connection) -> Range<usize> {
        let (start, end) =
            (span(self.text, connection.component).start, span(self.text, connection.pin).end);
        self.text[..start].rfind('(').expect(LOADED)
            ..end + self.text[end..].find(')').expect(LOADED) + 1
    }

    fn replace(&mut self, old: Range<usize>, new: String) {
        self.edits.push(Edit { old, new: new.into() });
    }
}

fn first_word(statement: &str) -> &str {
    let lines = statement.lines().filter(|line| !line.trim_start().starts_with('#'));
    lines.flat_map(str::split_ascii_whitespace).next().unwrap_or("")
}
