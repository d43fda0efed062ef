//! Via definitions: drawn, given by parameters, or generated from a rule.

use ripup_parsers::lef::{Library, ViaRule, ViaRuleLayer};
use ripup_parsers::{self as syntax, ParseError, ViaParameters, def};

use super::Result;
use super::catalog::Catalog;
use super::drawing::{Drawing, Extra, LocalVias, moved};
use super::names::definitions;
use super::scale::{Scale, in_range};
use crate::design::rules::Size;
use crate::design::{LayerId, LayerKind, LayerRect, Via, ViaOrigin};
use crate::geom::{Axis, Dbu, Orient, Point, Rect, Transform};

impl<'a> Catalog<'a> {
    pub fn add_vias(&mut self, libraries: &[Library<'a>], design: &def::Design<'a>) -> Result<()> {
        for (_, via) in definitions(libraries, "via", |lef| &lef.vias, |via| via.name)? {
            let origin = if via.default { ViaOrigin::LefDefault } else { ViaOrigin::Lef };
            self.add_via(via, origin, self.lef)?;
        }
        self.local_vias = self.local_vias(libraries)?;
        let metals: Vec<_> = self.tech.metals().collect();
        let mut unjoined: Vec<_> = metals.windows(2).map(|pair| [pair[0], pair[1]]).collect();
        unjoined.retain(|&pair| !self.lef_vias(pair).any(|via| via.is_sound(&self.tech, None)));
        for (_, via) in definitions([design], "via", |def| &def.vias, |via| via.name)? {
            self.add_via(via, ViaOrigin::Def, self.def)?;
        }
        let rules: Vec<_> = libraries.iter().flat_map(|lef| &lef.via_rules).collect();
        for pair in metals.windows(2) {
            self.generate_doubles([pair[0], pair[1]], &rules)?;
        }
        unjoined.into_iter().try_for_each(|metals| self.generate(metals, &rules))
    }

    /// The name of a generated via holds only within its LEF.
    fn local_vias(&self, libraries: &[Library<'a>]) -> Result<Vec<LocalVias<'a>>> {
        let of_file = |library: &Library<'a>| {
            let mut local = LocalVias::default();
            for via in library.vias.iter().filter(|via| via.parameters.is_some()) {
                let drawing = self.draw_via(via, self.lef)?;
                if drawing.rects != self.via(via.name)?.1 {
                    local.insert(via.name, drawing);
                }
            }
            Ok(local)
        };
        libraries.iter().map(of_file).collect()
    }

    fn draw_via(&self, via: &syntax::Via, scale: Scale) -> Result<Drawing> {
        let mut drawing = self.pencil(scale).metal(&via.shapes)?;
        if let Some(parameters) = &via.parameters {
            drawing.rects.extend(self.cut_array(via.name, parameters, scale)?);
        }
        Ok(drawing)
    }

    fn add_via(&mut self, via: &syntax::Via<'a>, origin: ViaOrigin, scale: Scale) -> Result<()> {
        let drawing = self.draw_via(via, scale)?;
        // Wiring that moves holds rectangles only, so there a slanted pad is covered by them.
        let covers = drawing.extras.iter().map(Extra::cover);
        let rects: Vec<_> = drawing.rects.iter().copied().chain(covers).collect();
        let ends = self.joined_by(&rects);
        match ends.is_none() || !drawing.extras.is_empty() {
            true => self.pads.insert(via.name, drawing),
            false => self.pads.remove(via.name),
        };
        if let Some([bottom, top]) = ends {
            let is_cut = |it: &&LayerRect| self.tech.layers[it.layer].kind == LayerKind::Cut;
            let cuts = rects.iter().filter(is_cut).count();
            // A DEF that repeats a LEF via does not make it any less fit for routing.
            let repeated = self.tech.vias.find(via.name).map(|id| self.tech.vias[id].origin);
            let origin = repeated.unwrap_or(origin);
            self.tech.vias.insert(via.name, Via { bottom, top, rects, cuts, origin });
        }
        Ok(())
    }

    /// The lowest and the highest conductor of a via, if its cuts lead from one to the other.
    fn joined_by(&self, rects: &[LayerRect]) -> Option<[LayerId; 2]> {
        let layers = &self.tech.layers;
        let is_cut = |layer: LayerId| layers[layer].kind == LayerKind::Cut;
        let is_drawn = |layer| rects.iter().any(|it| it.layer == layer && it.rect.width() > 0);
        let pads = || layers.ids().filter(|&layer| !is_cut(layer) && is_drawn(layer));
        let (bottom, top) = (pads().next()?, pads().next_back()?);
        let is_floor = |&layer: &LayerId| {
            (bottom..=top).contains(&layer)
                && (layers[layer].kind == LayerKind::Metal || pads().any(|pad| pad == layer))
        };
        let floors: Vec<_> = layers.ids().filter(is_floor).collect();
        // Where the technology has no cut layer, there is no cut to draw.
        let is_bridged = |pair: &[LayerId]| {
            let mut cuts = (pair[0].0..pair[1].0).map(LayerId).filter(|&layer| is_cut(layer));
            cuts.clone().next().is_none() || cuts.any(is_drawn)
        };
        (bottom < top && floors.windows(2).all(is_bridged)).then_some([bottom, top])
    }

    fn cut_array(&self, name: &str, via: &ViaParameters, scale: Scale) -> Result<Vec<LayerRect>> {
        let (Some([bottom, cut, top]), Some(size), Some(spacing), Some(enclosures)) =
            (via.layers, via.cut_size, via.cut_spacing, via.enclosures)
        else {
            let remedy = "give it LAYERS, CUTSIZE, CUTSPACING and ENCLOSURE";
            return Err(ParseError::at(name, format!("via `{name}` lacks a parameter"), remedy));
        };
        let sizes = |pair: syntax::Point| -> Result<_> {
            Ok(Point::new(scale.size(pair.x)?, scale.size(pair.y)?))
        };
        let shift = |pair: Option<_>| pair.map_or(Ok(Point::default()), |pair| scale.point(pair));
        let (size, (rows, columns)) = (sizes(size)?, via.rows_and_columns.unwrap_or((1, 1)));
        self.count_array((rows * columns) as usize, name)?;
        let step = size + sizes(spacing)?;
        let extent = |count: u32, step: Dbu, size: Dbu| {
            in_range(i64::from(count - 1) * i64::from(step) + i64::from(size), name)
        };
        let whole = Point::new(extent(columns, step.x, size.x)?, extent(rows, step.y, size.y)?);
        let corner = shift(via.origin)? - Point::new(whole.x / 2, whole.y / 2);

        let mut shapes = Vec::new();
        for (side, metal) in [bottom, top].into_iter().enumerate() {
            let overhang = scale.point(enclosures[side])?;
            let pad = Rect::spanning(Point::default() - overhang, whole + overhang);
            shapes.push((metal, pad.shifted(shift(via.offsets.map(|both| both[side]))?)));
        }
        for (column, row) in via.cuts()? {
            let at = Point::new(column as Dbu * step.x, row as Dbu * step.y);
            shapes.push((cut, Rect::spanning(at, at + size)));
        }
        let (centre, mut rects) = (Transform { orient: Orient::N, shift: corner }, Vec::new());
        for (layer, rect) in shapes {
            if let Some(layer) = self.layer(layer)? {
                rects.push(moved(LayerRect { layer, rect }, centre, name)?);
            }
        }
        Ok(rects)
    }

    /// The default rule between two metals, or else the smallest, and its via of one cut.
    fn best_rule<'r>(
        &self,
        metals: [LayerId; 2],
        rules: &[&'r ViaRule<'r>],
    ) -> Result<Option<(&'r ViaRule<'r>, Vec<LayerRect>)>> {
        let mut candidates = Vec::new();
        for &rule in rules {
            candidates.extend(self.single_cut(metals, rule)?.map(|rects| (rule, rects)));
        }
        let area = |rects: &[LayerRect]| rects.iter().map(|shape| shape.rect.area()).sum::<i64>();
        Ok(candidates.into_iter().min_by_key(|(rule, rects)| (!rule.default, area(rects))))
    }

    fn lef_vias(&self, metals: [LayerId; 2]) -> impl Iterator<Item = &Via> {
        let vias = self.tech.vias.iter().map(|(_, via)| via);
        vias.filter(move |via| [via.bottom, via.top] == metals && via.origin != ViaOrigin::Def)
    }

    /// Adds a via of one cut between two metals: by the default rule, or else the smallest.
    fn generate(&mut self, metals: [LayerId; 2], rules: &[&ViaRule]) -> Result<()> {
        let ([bottom, top], mut candidates) = (metals, Vec::new());
        for &rule in rules {
            let via = |rects| Via { bottom, top, rects, cuts: 1, origin: ViaOrigin::Generated };
            candidates.extend(self.single_cut(metals, rule)?.map(|rects| (rule, via(rects))));
        }
        let is_sound = |via: &Via| via.is_sound(&self.tech, None);
        // One that breaks a rule is better than none, but no better than the LEF's.
        candidates.retain(|(_, via)| is_sound(via) || self.lef_vias(metals).next().is_none());
        let area = |via: &Via| via.rects.iter().map(|shape| shape.rect.area()).sum::<i64>();
        let rank = |(rule, via): &(&ViaRule, Via)| (!is_sound(via), !rule.default, area(via));
        let Some((rule, via)) = candidates.into_iter().min_by_key(rank) else { return Ok(()) };
        // An equal via of this name is our own, from an earlier run.
        let mut name = format!("{}_1cut", rule.name);
        while self.via(&name).is_ok_and(|(_, other)| other != via.rects) {
            name.push('_');
        }

        self.tech.vias.insert(&name, via);
        Ok(())
    }

    /// Unless the LEF has a via of several cuts between two metals, sets aside four of two: each
    /// has one cut at its origin, and the other on one side.
    fn generate_doubles(&mut self, metals: [LayerId; 2], rules: &[&ViaRule]) -> Result<()> {
        let is_multiple = |via: &Via| via.cuts > 1 && via.origin != ViaOrigin::Def;
        if self.tech.vias.iter().any(|(_, via)| [via.bottom, via.top] == metals && is_multiple(via))
        {
            return Ok(());
        }
        let Some((rule, single)) = self.best_rule(metals, rules)? else { return Ok(()) };
        let ([bottom, top], cut, unit) = (metals, single[1], self.tech.step());
        let asked = rule.layers.iter().find_map(|layer| layer.step);
        let asked = asked.map_or(Ok(Point::default()), |step| self.lef.point(step))?;
        let limits = &self.tech.layers[cut.layer].rules;
        for (side, axis, sign) in
            [('E', Axis::X, 1), ('W', Axis::X, -1), ('N', Axis::Y, 1), ('S', Axis::Y, -1)]
        {
            let least =
                (cut.rect.size(axis) + limits.spacing.required(0, 0)).max(limits.center_spacing);
            let step = (asked[axis].max(least) + unit - 1) / unit * unit;
            let shifted = |at: LayerRect| at.rect.shifted(Point::on(axis, sign * step, 0));
            let pad = |at: LayerRect| LayerRect { rect: at.rect.hull(shifted(at)), ..at };
            let rects =
                vec![pad(single[0]), cut, LayerRect { rect: shifted(cut), ..cut }, pad(single[2])];
            let mut edges = rects.iter().flat_map(|at| [at.rect.lo, at.rect.hi]);
            if edges.all(|corner| corner.x % unit == 0 && corner.y % unit == 0) {
                let via = Via { bottom, top, rects, cuts: 2, origin: ViaOrigin::Generated };
                self.tech.spare_vias.push((format!("{}_2cut_{side}", rule.name), via));
            }
        }
        Ok(())
    }

    /// The lower pad, the cut and the upper pad.
    fn single_cut(&self, metals: [LayerId; 2], rule: &ViaRule) -> Result<Option<Vec<LayerRect>>> {
        let id = |layer: &ViaRuleLayer| self.tech.layers.find(layer.name);
        let pads = metals.map(|metal| rule.layers.iter().find(|layer| id(layer) == Some(metal)));
        let cut = rule.layers.iter().find_map(|layer| id(layer).zip(layer.cut));
        let ([Some(bottom), Some(top)], Some((layer, [a, b]))) = (pads, cut) else {
            return Ok(None);
        };
        let cut = LayerRect { layer, rect: self.lef.rect(a, b)? };
        let pad = |metal, rule| self.pad(metal, rule, cut);
        Ok(Some(vec![pad(metals[0], bottom)?, cut, pad(metals[1], top)?]))
    }

    /// The longer overhang lies along the wires, and no pad is narrower than they are. If the via
    /// rule gives less than the cut layer asks for, the pad grows.
    fn pad(&self, layer: LayerId, rule: &ViaRuleLayer, cut: LayerRect) -> Result<LayerRect> {
        let given = match rule.enclosure {
            Some([a, b]) => Size::new(self.lef.size(a)?, self.lef.size(b)?),
            None => Size::new(0, 0),
        };
        let (metal, rules) = (&self.tech.layers[layer], &self.tech.layers[cut.layer].rules);
        let (above, cut) = (layer > cut.layer, cut.rect);
        let span = |axis, overhang: Dbu| {
            let needed = overhang.max((metal.width - cut.size(axis) + 1) / 2).unsigned_abs();
            let grid = self.tech.grid.max(self.tech.def_unit).unsigned_abs();
            cut.span(axis).grown(needed.next_multiple_of(grid) as Dbu)
        };
        let along = metal.direction;
        let pad = |asked: Size| {
            let (length, width) = (given.length.max(asked.length), given.width.max(asked.width));
            Rect::on(along, span(along, length), span(along.other(), width))
        };
        let asked = rules.enclosures.iter().map(|rule| rule.overhangs).chain([[0, 0]]);
        let at_ends = rules.end_enclosures.iter().map(|rule| rule.overhang).fold(0, Dbu::max);
        let pads =
            asked.flat_map(|[a, b]| [Size::new(a, b), Size::new(a.max(b).max(at_ends), a.min(b))]);
        let legal = pads.map(pad).filter(|pad| rules.encloses(cut, above, &[*pad], |_| false));
        Ok(LayerRect { layer, rect: legal.min_by_key(|pad| pad.area()).unwrap_or(pad(given)) })
    }
}
