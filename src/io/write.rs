//! Writing a design back: its DEF as it was read, with the wiring of rerouted nets replaced.

use std::io::{self, Write};
use std::ops::Range;
use std::path::Path;

use ripup_parsers::{def, offset_in};

use super::encoding::encoded;
use super::format::Formatter;
use super::write_atomically;
use crate::base::{Error, par_map};
use crate::design::{Design, NetId, Original, Tech, ViaId, ViaOrigin};

/// The nets whose text is held at once.
const BATCH: usize = 1 << 15;

/// Text that takes the place of some bytes of the original.
pub(super) struct Edit {
    pub old: Range<usize>,
    pub new: Vec<u8>,
}

pub fn span(text: &str, part: &str) -> Range<usize> {
    let start = offset_in(text, part).expect("syntax borrows from its text");
    start..start + part.len()
}

impl Original {
    pub(super) fn of(text: &str, def: &def::Design, nets: &[&str], tech: &Tech) -> Original {
        let generated = tech.vias.iter().filter(|(_, via)| via.origin == ViaOrigin::Generated);
        let undefined = |&id: &ViaId| def.vias.iter().all(|via| via.name != tech.vias.name(id));
        // A section after the nets would define its vias too late.
        let early = def.sections.iter().take_while(|section| !section.is("NETS"));
        let vias = early.filter(|section| section.is("VIAS")).last();
        let place = vias.map(|vias| vias.end).or(def.sections.first().map(|first| first.keyword));
        let listed = def.sections.iter().rfind(|section| section.is("NETS"));
        let after_all = def.sections.last().map_or(0, |last| {
            let end = span(text, last.end).end;
            let keyword = text[end..].to_ascii_uppercase().find(&last.keyword.to_ascii_uppercase());
            end + keyword.unwrap_or(0) + last.keyword.len()
        });
        Original {
            net_count: listed.map(|nets| (span(text, nets.count), nets.statements.len())),
            net_place: listed.map_or(after_all, |nets| span(text, nets.end).start),
            nets: nets.iter().map(|net| span(text, net)).collect(),
            undefined_vias: generated.map(|(id, _)| id).filter(undefined).collect(),
            via_count: vias.map(|vias| (span(text, vias.count), vias.statements.len())),
            via_place: place.map_or(0, |place| span(text, place).start),
            ..Original::default()
        }
    }

    pub(super) fn newline(&self) -> &'static str {
        let first_line = self.text.split('\n').next().unwrap_or("");
        if first_line.ends_with('\r') { "\r\n" } else { "\n" }
    }
}

impl Design {
    /// Writes the DEF that the design was read from, with the new wiring of the nets that have
    /// been routed since. Every other byte stays as it was, but for any diodes and the fillers
    /// that made room for them.
    ///
    /// The file appears whole or not at all, and is compressed if its name ends in `.gz`.
    pub fn write_def(&self, path: impl AsRef<Path>) -> Result<(), Error> {
        write_atomically(path.as_ref(), |out| self.write_to(out))
    }

    pub(super) fn write_to(&self, out: &mut dyn Write) -> io::Result<()> {
        let Original { text, latin1, .. } = &self.original;
        let mut put = |bytes: &[u8]| out.write_all(&encoded(bytes, *latin1));
        let mut done = 0;
        let mut apply = |Edit { old, new }| {
            put(&text.as_bytes()[done..old.start])?;
            done = old.end;
            put(&new)
        };
        let newline = self.original.newline();
        self.via_edits(newline)?.into_iter().try_for_each(&mut apply)?;
        let (listed, unlisted): (Vec<_>, Vec<_>) =
            self.original.rerouted.iter().partition(|&&net| self.is_listed(net));
        let (mut count, new_nets) = self.new_nets(&unlisted, newline)?;
        for batch in listed.chunks(BATCH) {
            for edit in par_map(batch, |&net| self.net_edit(net, newline)) {
                let edit = edit?;
                count
                    .take_if(|count| count.old.start < edit.old.start)
                    .map_or(Ok(()), &mut apply)?;
                apply(edit)?;
            }
        }
        count.into_iter().chain(new_nets).try_for_each(apply)?;
        put(&text.as_bytes()[done..])
    }

    /// The new count of `NETS`, and statements for the wiring of nets that only `SPECIALNETS` has.
    fn new_nets(&self, nets: &[NetId], newline: &str) -> io::Result<(Option<Edit>, Option<Edit>)> {
        let (Original { net_count, net_place, .. }, mut new) = (&self.original, Vec::new());
        if nets.is_empty() {
            return Ok((None, None));
        }
        if net_count.is_none() {
            write!(new, "{newline}NETS {} ;{newline}", nets.len())?;
        }
        for &net in nets {
            write!(new, "- {}", self.nets.name(net))?;
            Formatter { tech: &self.tech, newline, out: &mut new }.routed(&self.nets[net])?;
            write!(new, " ;{newline}")?;
        }
        new.extend(if net_count.is_none() { "END NETS" } else { "" }.as_bytes());
        let count = net_count
            .clone()
            .map(|(old, count)| Edit { old, new: (count + nets.len()).to_string().into() });
        Ok((count, Some(Edit { old: *net_place..*net_place, new })))
    }

    /// Defines the generated vias that are in use.
    fn via_edits(&self, newline: &str) -> io::Result<Vec<Edit>> {
        let Original { rerouted, undefined_vias, via_count, via_place, .. } = &self.original;
        let placed = || rerouted.iter().flat_map(|&net| &self.nets[net].wiring.vias);
        let mut used = undefined_vias.clone();
        used.retain(|&via| placed().any(|placed| placed.via == via));
        let (mut edits, mut new) = (Vec::new(), Vec::new());
        if used.is_empty() {
            return Ok(edits);
        }
        match via_count {
            Some((old, count)) => {
                edits.push(Edit { old: old.clone(), new: (count + used.len()).to_string().into() });
            }
            None => write!(new, "VIAS {} ;{newline}", used.len())?,
        }
        let mut formatter = Formatter { tech: &self.tech, newline, out: &mut new };
        used.into_iter().try_for_each(|via| formatter.definition(via))?;
        if via_count.is_none() {
            write!(new, "END VIAS{newline}")?;
        }
        edits.push(Edit { old: *via_place..*via_place, new });
        Ok(edits)
    }

    /// The net's statement without its old movable wiring, and with the new as its last option.
    fn net_edit(&self, net: NetId, newline: &str) -> io::Result<Edit> {
        let old = self.original.nets[net.index()].clone();
        let statement = &self.original.text[old.clone()];
        let syntax = def::Net::parse(statement).map_err(io::Error::other)?;
        let (mut new, mut done) = (Vec::new(), 0);
        for wiring in syntax.wiring.iter().filter(|wiring| !wiring.fixed) {
            let Range { start, end } = span(statement, wiring.text);
            new.extend(&statement.as_bytes()[done..start + leading_comments(wiring.text)]);
            done = end;
        }
        new.extend(&statement.as_bytes()[done..span(statement, syntax.tail).start]);
        Formatter { tech: &self.tech, newline, out: &mut new }.routed(&self.nets[net])?;
        if syntax.tail.starts_with(';') {
            new.push(b' ');
        }
        new.extend(syntax.tail.as_bytes());
        Ok(Edit { old, new })
    }
}

/// The length of the comment lines that `text` starts with.
fn leading_comments(text: &str) -> usize {
    let mut rest = text;
    while rest.trim_start().starts_with('#') {
        rest = rest.trim_start().split_once('\n').map_or("", |(_, after)| after);
    }
    text.len() - rest.len()
}
