//! Which nets form which bus.

use std::collections::BTreeMap;
use std::path::Path;

use ripup_parsers::offset_in;
use rustc_hash::FxHashMap;

use crate::base::{Error, distinct};
use crate::design::{Design, NetId};
use crate::io::Source;

/// Fewer nets of one name are not taken for a bus.
const LEAST_BITS: usize = 4;

/// The buses of one design. No net is in two of them.
#[derive(Clone, Debug, Default)]
pub struct Buses {
    pub(crate) list: Vec<Bus>,
    /// The index of each bit's bus.
    owners: FxHashMap<NetId, usize>,
}

#[derive(Clone, Debug)]
pub struct Bus {
    pub name: String,
    pub bits: Vec<NetId>,
}

impl Buses {
    /// Reads a file, which may be gzipped, whose lines are `bus NAME NET-OR-GLOB...`.
    pub fn load(path: impl AsRef<Path>, design: &Design) -> Result<Buses, Error> {
        let (source, mut buses) = (Source::read(path.as_ref())?, Buses::default());
        for line in source.text.lines() {
            let words = line.split_whitespace().take_while(|word| !word.starts_with('#'));
            buses.read_line(&Vec::from_iter(words), design).map_err(|(error, word)| {
                let start = offset_in(&source.text, word).unwrap_or(0);
                error.placed(&source.name, &source.text, start..start + word.len())
            })?;
        }
        Ok(buses)
    }

    /// Adds the nets that match `pattern`, in which `*` and `?` are wild, as one bus.
    pub fn add(&mut self, pattern: &str, design: &Design) -> Result<(), Error> {
        self.add_named(pattern, &[pattern], design).map_err(|(error, _)| error)
    }

    /// Adds a bus for each name that four or more of the other nets share but for their index,
    /// as in `data[3]` or `data<3>`.
    pub fn add_by_bit_names(&mut self, design: &Design) {
        let mut found = BTreeMap::<String, Vec<NetId>>::new();
        for net in design.nets.ids().filter(|net| !self.owners.contains_key(net)) {
            if let Some(stem) = stem(design.nets.name(net)).filter(|_| is_signal(design, net)) {
                found.entry(stem).or_default().push(net);
            }
        }
        for (name, bits) in found.into_iter().filter(|(_, bits)| bits.len() >= LEAST_BITS) {
            self.push(Bus { name, bits });
        }
    }

    /// Adds a bus for each pattern. The word `auto` stands for [`Self::add_by_bit_names`], which
    /// comes last.
    pub fn add_all(&mut self, patterns: &[String], design: &Design) -> Result<(), Error> {
        let (auto, globs): (Vec<_>, Vec<_>) = patterns.iter().partition(|it| *it == "auto");
        globs.into_iter().try_for_each(|glob| self.add(glob, design))?;
        if !auto.is_empty() {
            self.add_by_bit_names(design);
        }
        Ok(())
    }

    /// Whether there is no bus.
    pub fn is_empty(&self) -> bool {
        self.list.is_empty()
    }

    fn read_line<'w>(
        &mut self,
        words: &[&'w str],
        design: &Design,
    ) -> Result<(), (Error, &'w str)> {
        let form = "write each bus on one line, as `bus NAME NET-OR-GLOB...`";
        match *words {
            [] => Ok(()),
            ["bus", name, ..] if self.list.iter().any(|bus| bus.name == name) => {
                Err((Error::new(format!("there is a bus `{name}` already"), form), name))
            }
            ["bus", name, ref nets @ ..] if !nets.is_empty() => self.add_named(name, nets, design),
            ["bus", ..] => Err((Error::new("a bus needs a name and its nets", form), words[0])),
            [other, ..] => Err((Error::new(format!("expected `bus`, not `{other}`"), form), other)),
        }
    }

    /// An error comes with the word at fault.
    fn add_named<'w>(
        &mut self,
        name: &'w str,
        patterns: &[&'w str],
        design: &Design,
    ) -> Result<(), (Error, &'w str)> {
        let mut bits = Vec::new();
        for &pattern in patterns {
            let nets = design.nets_named(pattern).map_err(|error| (error, pattern))?;
            if let Some(net) = nets.iter().find(|net| self.owners.contains_key(net)) {
                let (net, other) = (design.nets.name(*net), &self.list[self.owners[net]].name);
                let cause = format!("net `{net}` is in two buses, `{other}` and `{name}`");
                return Err((Error::new(cause, "leave it out of one of them"), pattern));
            }
            bits.extend(nets.into_iter().filter(|&net| is_signal(design, net)));
        }
        let bits = distinct(bits);
        if bits.len() < 2 {
            let cause = format!("bus `{name}` has fewer than two signal nets to route");
            return Err((Error::new(cause, "name all of its bits, as in `data[*]`"), name));
        }
        self.push(Bus { name: name.to_owned(), bits });
        Ok(())
    }

    fn push(&mut self, bus: Bus) {
        self.owners.extend(bus.bits.iter().map(|&net| (net, self.list.len())));
        self.list.push(bus);
    }
}

fn is_signal(design: &Design, net: NetId) -> bool {
    design.nets[net].terminals.len() > 1
}

/// The name without its last index.
fn stem(name: &str) -> Option<String> {
    let name = name.replace('\\', "");
    let split = |(open, close): (char, char)| name.strip_suffix(close)?.rsplit_once(open);
    let (stem, index) = [('[', ']'), ('<', '>')].into_iter().find_map(split)?;
    index.parse::<u32>().is_ok().then(|| stem.to_owned())
}

#[cfg(test)]
mod tests {
    use super::stem;

    #[test]
    fn only_a_last_numeric_index_makes_a_bit_name() {
        let names = ["d[3]", "rf\\[2\\]\\[10\\]", "q<0>", "d[x]", "d[3].z", "d3"];
        let stems = names.map(|name| stem(name).unwrap_or_default());
        assert_eq!(stems, ["d", "rf[2]", "q", "", "", ""]);
    }
}
