//! A still picture of the window.

use std::collections::{BTreeMap, BTreeSet};

use super::{View, colour};
use crate::base::distinct;
use crate::design::{LayerId, LayerKind, LayerRect, NetId};
use crate::geom::Rect;
use crate::report::xml::escaped;

/// The longer side of the window, in pixels.
const SIZE: f64 = 1000.0;
/// The picture is wide enough for a caption, however narrow the window.
const LEAST_WIDTH: f64 = 480.0;
const LINE_HEIGHT: f64 = 22.0;
const LETTER_WIDTH: f64 = 8.0;
/// The most lit nets that the caption names.
const NAMED: usize = 3;

/// In the order of drawing.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Role {
    Obstruction,
    Pin,
    Power,
    Wire,
    Guide,
    Lit,
}

type Groups = BTreeMap<(Role, LayerId), Vec<Rect>>;

impl View<'_> {
    /// The window as an SVG picture, with a legend. Only what lies in the window is written.
    pub fn to_svg(&self) -> String {
        let groups = self.groups();
        let Rect { lo, hi } = self.window;
        let (across, up) = (f64::from(hi.x - lo.x), f64::from(hi.y - lo.y));
        let scale = SIZE / across.max(up).max(1.0);
        let (width, height) = ((across * scale).ceil(), (up * scale).ceil());
        let full_width = width.max(LEAST_WIDTH);
        let (legend, full_height) = self.legend(&groups, full_width, height);
        let cells = self.design.instances.iter().filter(|it| !self.design.is_removed(it.0));
        let outlines =
            cells.map(|(_, cell)| cell.transform.rect(self.design.masters[cell.master].outline));
        let cells = self.path(outlines.filter_map(|it| it.intersection(self.window)).collect());
        // Cuts come last, or the metal above would hide them.
        let mut groups = Vec::from_iter(groups);
        let layers = &self.design.tech.layers;
        groups.sort_by_key(|&((role, layer), _)| (role, layers[layer].kind == LayerKind::Cut));
        let shapes: String =
            groups.into_iter().map(|(key, rects)| self.group(key, rects)).collect();
        format!(
            r##"<svg xmlns="http://www.w3.org/2000/svg" width="{full_width}" height="{full_height}" viewBox="0 0 {full_width} {full_height}" font-family="monospace" font-size="13">
<title>{title}</title>
<rect width="100%" height="100%" fill="#0d1117"/>
<svg x="{margin}" width="{width}" height="{height}" viewBox="0 0 {across} {up}" stroke-width="{pixel:.3}">
<path fill="#161c26" stroke="#2d3748" d="{cells}"/>
{shapes}{markers}</svg>
{legend}</svg>
"##,
            title = escaped(&self.design.name),
            margin = (full_width - width) / 2.0,
            pixel = 1.0 / scale,
            markers = self.markers(1.0 / scale),
        )
    }

    fn groups(&self) -> Groups {
        let (design, mut groups) = (self.design, Groups::new());
        let lit: BTreeSet<_> = self.lit.iter().collect();
        let mut add = |role, net: Option<NetId>, shape: LayerRect| {
            let role = if net.is_some_and(|net| lit.contains(&net)) { Role::Lit } else { role };
            if let Some(rect) = shape.rect.intersection(self.window) {
                groups.entry((role, shape.layer)).or_default().push(rect);
            }
        };
        for shape in &design.obstacles {
            add(Role::Obstruction, None, LayerRect { layer: shape.layer, rect: shape.rect });
        }
        for (_, cell) in design.instances.iter() {
            let master = &design.masters[cell.master];
            let placed = |it: &LayerRect| LayerRect { rect: cell.transform.rect(it.rect), ..*it };
            master.obstructions.iter().for_each(|(it, _)| add(Role::Obstruction, None, placed(it)));
            for (pin, &net) in master.pins.values().zip(&cell.nets) {
                pin.parts.iter().flatten().for_each(|shape| add(Role::Pin, net, placed(shape)));
            }
        }
        for (_, port) in design.ports.iter() {
            port.shapes.iter().for_each(|&shape| add(Role::Pin, port.net, shape));
        }
        for (id, net) in design.nets.iter() {
            let role = if net.is_power() { Role::Power } else { Role::Wire };
            self.wiring_of(id).for_each(|shape| add(role, Some(id), shape));
        }
        for &shape in self.lit.iter().flat_map(|&net| self.guides_of(net)) {
            add(Role::Guide, None, shape);
        }
        groups
    }

    fn group(&self, (role, layer): (Role, LayerId), rects: Vec<Rect>) -> String {
        let colour = colour(&self.design.tech, layer);
        let dim = if self.lit.is_empty() { 1.0 } else { 0.5 };
        let style = match role {
            Role::Obstruction => format!(r#"opacity="{:.2}""#, 0.14 * dim),
            Role::Pin | Role::Power => format!(r#"opacity="{:.2}""#, 0.35 * dim),
            Role::Wire => format!(r#"opacity="{:.2}""#, 0.75 * dim),
            Role::Guide => format!(r#"fill-opacity="0.1" stroke="{colour}" stroke-opacity="0.5""#),
            Role::Lit => format!(r#"stroke="{colour}""#),
        };
        format!("<path fill=\"{colour}\" {style} d=\"{}\"/>\n", self.path(rects))
    }

    /// The rectangles, which lie in the window, measured from its top left corner.
    fn path(&self, rects: Vec<Rect>) -> String {
        let rects = distinct(rects);
        let outline = |Rect { lo, hi }| {
            let (x, y) = (lo.x - self.window.lo.x, self.window.hi.y - hi.y);
            format!("M{x} {y}h{}v{}H{x}z", hi.x - lo.x, hi.y - lo.y)
        };
        rects.into_iter().map(outline).collect()
    }

    /// A frame around each violation, large enough to be seen.
    fn markers(&self, pixel: f64) -> String {
        let units = f64::from(self.design.tech.units);
        let markers = self.check.violations().iter().filter_map(|violation| {
            let [left, bottom, right, top] = violation.rect.map(|at| (at * units).round() as i32);
            let rect = Rect::new(left, bottom, right, top).intersection(self.window)?;
            let frame = self.path(vec![rect.grown((4.0 * pixel).ceil() as i32)]);
            let title = escaped(&violation.to_string());
            Some(format!("<path d=\"{frame}\"><title>{title}</title></path>\n"))
        });
        let (markers, stroke): (String, _) = (markers.collect(), 2.0 * pixel);
        format!(
            "<g fill=\"#ff3d71\" fill-opacity=\"0.25\" stroke=\"#fff\" stroke-width=\"{stroke:.3}\">\n{markers}</g>\n"
        )
    }

    /// The caption and the layers' colours below `top`, and the height at which they end.
    fn legend(&self, groups: &Groups, width: f64, top: f64) -> (String, f64) {
        let (tech, nets) = (&self.design.tech, &self.design.nets);
        let mut words = vec![("#dfe6f2", self.design.name.clone())];
        let named = self.lit.iter().take(NAMED);
        words.extend(named.map(|&net| ("#dfe6f2", format!("net {}", nets.name(net)))));
        if self.lit.len() > NAMED {
            words.push(("#dfe6f2", format!("and {} more", self.lit.len() - NAMED)));
        }
        let drawn = tech.metals().filter(|&metal| groups.keys().any(|&(_, layer)| layer == metal));
        words.extend(drawn.map(|id| (colour(tech, id), format!("■ {}", tech.layers.name(id)))));

        let (mut legend, mut x, mut y) = (String::new(), LETTER_WIDTH, top + LINE_HEIGHT);
        for (colour, word) in words {
            let length = LETTER_WIDTH * (word.chars().count() + 2) as f64;
            if x + length > width && x > LETTER_WIDTH {
                (x, y) = (LETTER_WIDTH, y + LINE_HEIGHT);
            }
            legend +=
                &format!("<text x=\"{x}\" y=\"{y}\" fill=\"{colour}\">{}</text>\n", escaped(&word));
            x += length;
        }
        (legend, y + LINE_HEIGHT / 2.0)
    }
}
