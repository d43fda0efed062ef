//! Shorts between fixed shapes. No routing can mend them.

use super::{Kind, Violation, violation};
use crate::base::par_flat_map;
use crate::design::{
    Design, InstanceId, LayerId, LayerKind, LayerRect, Master, NetId, Owner, Terminal,
};
use crate::geom::{Quad, Rect};
use crate::space::FixedShapes;

/// A fixed shape of a signal net.
#[derive(Clone, Copy)]
struct Probe {
    net: NetId,
    layer: LayerId,
    quad: Quad,
    /// None for wiring.
    terminal: Option<Terminal>,
}

/// Where the pins or fixed wiring of a signal net touch another net or a rail.
pub fn shorts(design: &Design, fixed: &FixedShapes) -> Vec<Violation> {
    let search = Search { design, fixed };
    let boxes: Vec<_> = design.masters.iter().map(|(_, master)| signal_boxes(master)).collect();
    let of_cell = |id| search.of_cell(id, &boxes[design.instances[id].master.index()]);
    let signals = design.nets.ids().filter(|&net| search.is_signal(net));
    let mut found = par_flat_map(design.instances.ids(), of_cell);
    found.extend(par_flat_map(signals, |net| search.of_net(net)));
    violation::merged(found)
}

/// On each layer, the box around the pins that are for no supply.
fn signal_boxes(master: &Master) -> Vec<LayerRect> {
    let pins = master.pins.values().filter(|pin| !pin.is_supply);
    let mut boxes: Vec<LayerRect> =
        pins.flat_map(|pin| pin.parts.iter().flatten().copied()).collect();
    boxes.sort_unstable();
    boxes.dedup_by(|next, all| {
        all.rect = if next.layer == all.layer { all.rect.hull(next.rect) } else { all.rect };
        next.layer == all.layer
    });
    boxes
}

struct Search<'a> {
    design: &'a Design,
    fixed: &'a FixedShapes<'a>,
}

impl Search<'_> {
    fn is_signal(&self, net: NetId) -> bool {
        !self.design.nets[net].is_supply && !self.design.nets[net].special
    }

    /// Nothing but a cell's own shapes lies among the pins of most, which one look tells.
    fn of_cell(&self, instance: InstanceId, boxes: &[LayerRect]) -> Vec<Violation> {
        let (cell, mut is_met, mut found) = (&self.design.instances[instance], false, Vec::new());
        for &LayerRect { layer, rect } in boxes {
            self.fixed
                .visit_except(layer, cell.transform.rect(rect), Some(instance), |_| is_met = true);
        }
        let pins = cell.nets.iter().zip(0..).filter_map(|(net, pin)| Some(((*net)?, pin)));
        for (net, pin) in pins.take_while(|_| is_met).filter(|&(net, _)| self.is_signal(net)) {
            self.of_terminal(net, Terminal::Pin { instance, pin }, &mut found);
        }
        found
    }

    /// All of a net but the rectangles of its cells' pins.
    fn of_net(&self, net: NetId) -> Vec<Violation> {
        let (design, mut found) = (self.design, Vec::new());
        let ports = design.nets[net].terminals.iter().filter(|it| matches!(it, Terminal::Port(_)));
        ports.for_each(|&port| self.of_terminal(net, port, &mut found));
        for (it, _) in
            design.nets[net].immovable().into_iter().flat_map(|it| it.rects(&design.tech))
        {
            self.probe(
                Probe { net, layer: it.layer, quad: Quad::of(it.rect), terminal: None },
                &mut found,
            );
        }
        for it in design.slants_of(Owner::Net(net)) {
            self.probe(
                Probe { net, layer: it.layer, quad: it.quad, terminal: it.terminal },
                &mut found,
            );
        }
        found
    }

    fn of_terminal(&self, net: NetId, terminal: Terminal, found: &mut Vec<Violation>) {
        self.design.terminal_shapes(terminal).for_each(|LayerRect { layer, rect }| {
            self.probe(Probe { net, layer, quad: Quad::of(rect), terminal: Some(terminal) }, found);
        });
    }

    fn probe(&self, probe: Probe, found: &mut Vec<Violation>) {
        let (Probe { net, layer, quad, terminal }, bounds) = (probe, probe.quad.bounds());
        let is_cut = self.design.tech.layers[layer].kind == LayerKind::Cut;
        let kind = if is_cut { Kind::CutShort } else { Kind::Short };
        let mut meet = |owner: Owner, other: Quad| {
            let has_area = other.bounds().width().min(bounds.width()) > 0;
            if has_area && self.is_foreign(probe, owner) && quad.touches(other) {
                let marker: Rect = bounds.between(other.bounds());
                found.push(Violation::between(kind, layer, marker, Owner::Net(net), owner));
            }
        };
        // How the pins of one cell lie to each other is the library's business.
        let cell = |terminal| match terminal {
            Some(Terminal::Pin { instance, .. }) => Some(instance),
            _ => None,
        };
        self.fixed.visit_rects_except(layer, bounds, cell(terminal), |it| {
            meet(it.owner, Quad::of(it.rect))
        });
        self.fixed.visit_slants(layer, bounds, |it| {
            if cell(terminal).is_none() || cell(it.terminal) != cell(terminal) {
                meet(it.owner, it.quad);
            }
        });
    }

    /// Cells that abut may pass a signal on to a pin that no net lists.
    fn is_foreign(&self, probe: Probe, owner: Owner) -> bool {
        match owner {
            Owner::Net(other) => other != probe.net,
            Owner::Pin { instance, pin } => {
                let pin = self.design.master_pin(Terminal::Pin { instance, pin });
                probe.terminal.is_none() || pin.is_some_and(|pin| pin.is_supply)
            }
            Owner::Port(_) => probe.terminal.is_none(),
            _ => false,
        }
    }
}
