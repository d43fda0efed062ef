//! Each rule just legal and just illegal, and the fast structures against plain ones.

mod between_shapes;
mod one_net;
mod properties;
mod reports;

use super::{Checker, Kind, Violation};
use crate::design::rules::{Rules, SpacingTable};
use crate::design::{
    Design, Layer, LayerId, LayerKind, LayerRect, Margin, Net, NetId, Owner, Port, Shape, Terminal,
};
use crate::geom::{Axis, Dbu, Rect};
use crate::space::FixedShapes;

const METAL: LayerId = LayerId(0);
const CUT: LayerId = LayerId(1);
const UPPER: LayerId = LayerId(2);

/// Left, bottom, right and top.
type Sides = [Dbu; 4];

fn rect([left, bottom, right, top]: Sides) -> Rect {
    Rect::new(left, bottom, right, top)
}

fn plain_spacing(spacing: Dbu) -> Rules {
    let spacing = SpacingTable { run_lengths: vec![0], rows: vec![(0, vec![spacing])] };
    Rules { spacing, ..Rules::default() }
}

/// A design of three layers, on one of which shapes are drawn and rules hold.
struct Sketch {
    design: Design,
    layer: LayerId,
}

impl Sketch {
    fn new(layer: LayerId, rules: Rules) -> Sketch {
        let die = rect([-1000, -1000, 2000, 2000]);
        let mut design = Design { name: "sketch".into(), die, ..Design::default() };
        (design.tech.units, design.tech.grid) = (1000, 1);
        let kinds = [LayerKind::Metal, LayerKind::Cut, LayerKind::Metal];
        for (name, kind) in ["m1", "v1", "m2"].into_iter().zip(kinds) {
            let (direction, tracks, rules) = (Axis::X, Default::default(), Rules::default());
            let joins = (kind == LayerKind::Cut).then_some([METAL, UPPER]);
            let layer = Layer { kind, direction, width: 10, pitch: 20, tracks, rules, joins };
            design.tech.layers.insert(name, layer);
        }
        design.tech.layers[layer].rules = rules;
        Sketch { design, layer }
    }

    fn net(&mut self, name: &str) -> NetId {
        let nets = &mut self.design.nets;
        nets.find(name).unwrap_or_else(|| nets.insert(name, Net::default()))
    }

    /// Adds movable shapes to a net.
    fn with(mut self, net: &str, shapes: &[Sides]) -> Sketch {
        let (net, layer) = (self.net(net), self.layer);
        let shapes = shapes.iter().map(|&sides| LayerRect { layer, rect: rect(sides) });
        self.design.nets[net].wiring.patches.extend(shapes);
        self
    }

    /// Adds a pin of the chip.
    fn pin(mut self, net: &str, shapes: &[Sides]) -> Sketch {
        let (net, layer) = (self.net(net), self.layer);
        let shapes = shapes.iter().map(|&sides| LayerRect { layer, rect: rect(sides) }).collect();
        let name = format!("p{}", self.design.ports.len());
        let port = Port { net: Some(net), shapes, ..Port::default() };
        let port = self.design.ports.insert(&name, port);
        self.design.nets[net].terminals.push(Terminal::Port(port));
        self
    }

    fn blockage(mut self, sides: Sides, margin: Margin) -> Sketch {
        let (layer, rect, owner) = (self.layer, rect(sides), Owner::Obstacle);
        self.design.obstacles.push(Shape { layer, rect, owner, margin, fixed: true });
        self
    }

    fn violations(&self) -> Vec<Violation> {
        let fixed = FixedShapes::new(&self.design);
        Checker::new(&self.design, &fixed).all(|net| &self.design.nets[net].wiring)
    }

    #[track_caller]
    fn is_legal(&self) {
        assert_eq!(self.violations(), []);
    }

    #[track_caller]
    fn breaks(&self, kind: Kind, marker: Sides) {
        let found: Vec<_> = self.violations().iter().map(|v| (v.kind, v.rect)).collect();
        assert_eq!(found, [(kind, rect(marker))]);
    }
}
