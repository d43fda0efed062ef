//! A part as a DEF and guides that any router can read.

use std::collections::BTreeMap;
use std::io::{self, Write};

use ripup_parsers::{def, offset_in};

use super::crossings::Crossing;
use super::excerpt::Excerpt;
use super::names::Names;
use super::pieces::Piece;
use super::stamp::Stamp;
use crate::blocks::def_text::{DefText, section};
use crate::design::{Design, InstanceId, LayerRect, Margin, NetId, Owner, PlacedVia, Shape};
use crate::design::{Terminal, ViaOrigin, Wire, Wiring};
use crate::geom::{Axis, Point, Rect};
use crate::io::guide_text;

/// The guides of a part are our own, and know less than the search that follows them.
const ADVICE: &str =
    "PROPERTYDEFINITIONS\n  DESIGN ripupGuides STRING \"advice\" ;\nEND PROPERTYDEFINITIONS\n";

/// What all parts share.
pub struct Frame<'a> {
    design: &'a Design,
    crossings: &'a [Crossing],
    names: Names,
    /// The sections that define properties, vias and rules, as the design has them.
    definitions: String,
}

pub struct Problem<'a> {
    pub frame: &'a Frame<'a>,
    pub stamp: Stamp,
    pub die: Rect,
    pub excerpt: &'a Excerpt,
    pub pieces: &'a [Piece],
}

impl<'a> Frame<'a> {
    pub fn new(design: &'a Design, crossings: &'a [Crossing]) -> Self {
        let text = &design.original.text;
        let syntax = def::parse(text).expect("the design was read from this text");
        let copy = |it: &def::Section| {
            let [start, end] = [it.keyword, it.end].map(|word| offset_in(text, word).unwrap_or(0));
            format!("{}END {}\n", &text[start..end], it.keyword)
        };
        let sections =
            syntax.sections.iter().filter(|it| it.is("VIAS") || it.is("NONDEFAULTRULES"));
        Frame {
            design,
            crossings,
            names: Names::new(design),
            definitions: sections.map(copy).collect(),
        }
    }
}

impl Problem<'_> {
    pub fn write_def(&self, out: &mut dyn Write) -> io::Result<()> {
        let Excerpt { cells, obstacles, .. } = self.excerpt;
        let texts = [
            self.text().head(self.stamp, ADVICE, self.die),
            self.tracks(),
            self.frame.definitions.clone(),
            section("COMPONENTS", cells.iter().map(|&cell| self.component(cell))),
            section("PINS", self.pins()),
            section("BLOCKAGES", obstacles.iter().map(|shape| self.blockage(shape))),
            section("SPECIALNETS", self.special_nets()),
            section("NETS", self.pieces.iter().map(|piece| self.net(piece))),
            "END DESIGN\n".into(),
        ];
        texts.iter().try_for_each(|text| out.write_all(text.as_bytes()))
    }

    pub fn write_guides(&self, out: &mut dyn Write) -> io::Result<()> {
        let tech = &self.frame.design.tech;
        let mut texts = self.pieces.iter().map(|it| guide_text(tech, &self.name(it), &it.guides));
        texts.try_for_each(|text| out.write_all(text.as_bytes()))
    }

    fn text(&self) -> DefText<'_> {
        DefText(self.frame.design)
    }

    fn name(&self, piece: &Piece) -> String {
        self.frame.names.piece(self.frame.design, piece.net, piece.number)
    }

    /// Those on the die, or else the nearest, since a router makes up its own for a layer with none.
    fn tracks(&self) -> String {
        let (layers, mut text) = (&self.frame.design.tech.layers, String::new());
        for ((id, layer), axis) in layers.iter().flat_map(|it| Axis::BOTH.map(|axis| (it, axis))) {
            let (all, span) = (&layer.tracks[axis as usize], self.die.span(axis));
            let first = all.partition_point(|&at| at < span.lo).min(all.len().saturating_sub(1));
            let end = all.partition_point(|&at| at <= span.hi).max(first + 1).min(all.len());
            text += &self.text().tracks(layers.name(id), axis, &all[first..end]);
        }
        text
    }

    fn component(&self, id: InstanceId) -> String {
        let (design, cell) = (self.frame.design, &self.frame.design.instances[id]);
        let corner = self.text().point(cell.transform.rect(design.masters[cell.master].outline).lo);
        let (name, master) = (design.instances.name(id), design.masters.name(cell.master));
        format!("{name} {master} + FIXED {corner} {:?}", cell.transform.orient)
    }

    /// The design's ports, and what lies on the die of each crossing.
    fn pins(&self) -> Vec<String> {
        let Frame { design, names, crossings, .. } = self.frame;
        let pin = |name: String, net: String, shapes: &[LayerRect]| {
            format!("{name} + NET {net}{}", self.text().pin_shapes(shapes))
        };
        let terminals = self
            .pieces
            .iter()
            .flat_map(|piece| piece.terminals.iter().zip([piece].into_iter().cycle()));
        let owners = BTreeMap::from_iter(terminals.filter(|it| matches!(it.0, Terminal::Port(_))));
        let ports = self.excerpt.ports.iter().map(|&port| {
            let net = owners
                .get(&Terminal::Port(port))
                .map_or_else(|| names.no_net(), |it| self.name(it));
            pin(names.port(design, port), net, &design.ports[port].shapes)
        });
        let crossings = self.pieces.iter().flat_map(|piece| {
            piece.crossings.iter().map(|&number| {
                let metal = crossings[number].metal;
                let own = LayerRect { rect: metal.rect.between(self.die), ..metal };
                pin(names.crossing(number), self.name(piece), &[own])
            })
        });
        ports.chain(crossings).collect()
    }

    fn blockage(&self, shape: &Shape) -> String {
        let (text, layer) = (self.text(), self.frame.design.tech.layers.name(shape.layer));
        let exception = if shape.owner == Owner::SignalObstacle { " + EXCEPTPGNET" } else { "" };
        let margin = match shape.margin {
            Margin::Drawn => String::new(),
            Margin::AsWidth(width) => format!(" + DESIGNRULEWIDTH {}", text.size(width)),
            Margin::Exactly(gap) | Margin::AtLeast(gap) => format!(" + SPACING {}", text.size(gap)),
        };
        format!("LAYER {layer}{exception}{margin} RECT {}", text.rect(shape.rect))
    }

    /// The wiring that stays. Supplies keep their pins, which form one polygon with their rails.
    fn special_nets(&self) -> impl Iterator<Item = String> {
        let (design, mut nets) = (self.frame.design, BTreeMap::<NetId, [String; 2]>::new());
        for &instance in &self.excerpt.cells {
            let cell = &design.instances[instance];
            for ((name, pin), net) in design.masters[cell.master].pins.iter().zip(&cell.nets) {
                let is_plain = pin.is_supply && !pin.is_further_port;
                if let Some(net) = net.filter(|&net| is_plain && design.nets[net].is_power()) {
                    let words = [" ( ", design.instances.name(instance), " ", name, " )\n"];
                    nets.entry(net).or_default()[0].extend(words);
                }
            }
        }
        for (net, wiring) in &self.excerpt.wiring {
            nets.entry(*net).or_default()[1] = self.special_wiring(wiring);
        }
        nets.into_iter()
            .map(|(net, [pins, wiring])| format!("{}{pins}{wiring}", design.nets.name(net)))
    }

    fn special_wiring(&self, Wiring { wires, vias, patches }: &Wiring) -> String {
        let wires = wires.iter().map(|wire| self.special_wire(wire));
        let vias = vias.iter().map(|&via| self.special_via(via));
        wires.chain(vias).chain(patches.iter().map(|&patch| self.special_rect(patch))).collect()
    }

    fn special_wire(&self, wire: &Wire) -> String {
        let (text, tech, axis) = (self.text(), &self.frame.design.tech, wire.axis());
        let (rect, at) = (wire.rect(), wire.from[axis.other()]);
        if [wire.width, rect.lo[axis], rect.hi[axis]].iter().any(|it| it % tech.def_unit != 0) {
            return self.special_rect(LayerRect { layer: wire.layer, rect });
        }
        let [from, to] = [rect.lo, rect.hi].map(|end| text.point(Point::on(axis, end[axis], at)));
        format!("\n + FIXED {} {} {from} {to}", tech.layers.name(wire.layer), text.size(wire.width))
    }

    /// One that the router has made up has no definition to refer to.
    fn special_via(&self, via: PlacedVia) -> String {
        let tech = &self.frame.design.tech;
        if tech.vias[via.via].origin == ViaOrigin::Generated {
            return via.rects(tech).map(|shape| self.special_rect(shape)).collect();
        }
        format!(
            "\n + VIA {} {:?} {}",
            tech.vias.name(via.via),
            via.orient,
            self.text().point(via.at)
        )
    }

    fn special_rect(&self, LayerRect { layer, rect }: LayerRect) -> String {
        format!(
            "\n + RECT {} {}",
            self.frame.design.tech.layers.name(layer),
            self.text().rect(rect)
        )
    }

    fn net(&self, piece: &Piece) -> String {
        let (Frame { design, names, .. }, mut text) = (self.frame, self.name(piece));
        for &terminal in &piece.terminals {
            text += &match terminal {
                Terminal::Port(port) => format!(" ( PIN {} )", names.port(design, port)),
                Terminal::Pin { instance, pin } => {
                    let pins = &design.masters[design.instances[instance].master].pins;
                    let pin = pins.get_index(pin.into()).map_or("", |(name, _)| name);
                    format!(" ( {} {pin} )", design.instances.name(instance))
                }
            };
        }
        text.extend(piece.crossings.iter().map(|&it| format!(" ( PIN {} )", names.crossing(it))));
        let net = &design.nets[piece.net];
        text.extend(
            net.rule.map(|it| format!(" + NONDEFAULTRULE {}", design.tech.wire_rules.name(it))),
        );
        text.extend(net.is_supply.then_some(" + USE POWER"));
        text
    }
}
