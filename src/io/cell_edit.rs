//! Adding cells to a loaded design and taking them out, on trial.

use rustc_hash::FxHashMap;

use super::cell_text::rewrite;
use super::joins::is_physical;
use crate::design::{Design, Instance, InstanceId, Master, NetId, Terminal};

/// Changes to plain cells. They hold in the design at once, and reach its DEF when they are kept.
pub struct CellEdit {
    /// How many cells the design had.
    count: usize,
    removed: Vec<(InstanceId, Instance)>,
    /// What the nets had before.
    terminals: FxHashMap<NetId, Vec<Terminal>>,
    /// By the stem of a name: the last number that was tried.
    numbers: FxHashMap<&'static str, usize>,
}

impl CellEdit {
    pub fn new(design: &Design) -> CellEdit {
        let (removed, terminals, numbers) = Default::default();
        CellEdit { count: design.instances.len(), removed, terminals, numbers }
    }

    /// Adds a cell, with a name that starts with `stem`, and puts its pins on their nets.
    pub fn add(&mut self, design: &mut Design, stem: &'static str, cell: Instance) -> InstanceId {
        let (name, nets) = (self.free_name(design, stem), cell.nets.clone());
        let instance = design.instances.insert(&name, cell);
        for (net, pin) in nets.into_iter().zip(0..) {
            let terminal = Terminal::Pin { instance, pin };
            let must_reach = |&net: &NetId| {
                !design.nets[net].special
                    && is_physical(design, terminal, design.nets[net].is_supply)
            };
            if let Some(net) = net.filter(must_reach) {
                self.terminals_of(design, net).push(terminal);
            }
        }
        instance
    }

    /// Takes out a cell that the design had before.
    pub fn remove(&mut self, design: &mut Design, id: InstanceId) {
        let master = design.masters.insert("", Master::default());
        let nothing =
            Instance { master, transform: design.instances[id].transform, nets: [].into() };
        let cell = std::mem::replace(&mut design.instances[id], nothing);
        for &net in cell.nets.iter().flatten() {
            let is_own =
                |it: &Terminal| matches!(*it, Terminal::Pin { instance, .. } if instance == id);
            self.terminals_of(design, net).retain(|it| !is_own(it));
        }
        self.removed.push((id, cell));
    }

    pub fn keep(self, design: &mut Design) {
        let added = Vec::from_iter(design.instances.ids().skip(self.count));
        rewrite(design, &added, &self.removed);
    }

    pub fn undo(self, design: &mut Design) {
        design.instances.truncate(self.count);
        self.removed.into_iter().for_each(|(id, cell)| design.instances[id] = cell);
        self.terminals.into_iter().for_each(|(net, old)| design.nets[net].terminals = old);
    }

    fn terminals_of<'a>(&mut self, design: &'a mut Design, net: NetId) -> &'a mut Vec<Terminal> {
        let terminals = &mut design.nets[net].terminals;
        self.terminals.entry(net).or_insert_with(|| terminals.clone());
        terminals
    }

    /// In a netlist, cells and nets share their names.
    fn free_name(&mut self, design: &Design, stem: &'static str) -> String {
        let number = self.numbers.entry(stem).or_default();
        loop {
            *number += 1;
            let name = format!("{stem}_{number}");
            if design.instances.find(&name).is_none() && design.nets.find(&name).is_none() {
                return name;
            }
        }
    }
}
