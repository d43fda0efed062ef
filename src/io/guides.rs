use std::cmp::Reverse;
use std::path::Path;

use ripup_parsers::{ParseError, guide};

use super::names::unknown;
use super::scale::Scale;
use super::{Lookup, Result, Source, in_batches, locate, write_atomically};
use crate::base::{Error, par_map, suggest};
use crate::design::{Design, Guides, LayerKind, LayerRect, Net, NetId, Tech};

/// The bytes that one thread parses at a time.
const PIECE: usize = 1 << 15;
/// The nets whose text is in memory at a time.
const BATCH: usize = 1 << 14;

impl Guides {
    /// Reads the guides for a design from a file, which may be gzipped. Not every net needs one.
    ///
    /// They may be in the database units of the LEF or in those of the DEF; the pins tell which.
    pub fn load(path: impl AsRef<Path>, design: &Design) -> Result<Guides, Error> {
        Guides::from_source(&Source::read(path.as_ref())?, design)
    }

    /// Writes the guides, which were made for `design`, in the ISPD format and in the database
    /// units of the LEF. A name that ends in `.gz` is compressed.
    pub fn write(&self, path: impl AsRef<Path>, design: &Design) -> Result<(), Error> {
        let nets: Vec<_> =
            design.nets.ids().zip(&self.by_net).filter(|(_, rects)| !rects.is_empty()).collect();
        write_atomically(path.as_ref(), |out| {
            for batch in nets.chunks(BATCH) {
                let texts = par_map(batch, |&(net, rects)| {
                    guide_text(&design.tech, design.nets.name(net), rects)
                });
                texts.iter().try_for_each(|text| out.write_all(text.as_bytes()))?;
            }
            Ok(())
        })
    }

    pub(super) fn from_source(source: &Source, design: &Design) -> Result<Guides, Error> {
        let Tech { lef_unit, def_unit, .. } = design.tech;
        let by_lef = Guides::in_units(source, design, Scale(lef_unit));
        let by_def =
            (def_unit != lef_unit).then(|| Guides::in_units(source, design, Scale(def_unit)));
        match (by_lef, by_def) {
            (Ok(a), Some(Ok(b))) => Ok(if b.fit(design) > a.fit(design) { b } else { a }),
            (Err(_), Some(Ok(by_def))) => Ok(by_def),
            (by_lef, _) => by_lef,
        }
    }

    /// How many pins lie under the guides of their nets, and then how few guides leave the die.
    fn fit(&self, design: &Design) -> (usize, Reverse<usize>) {
        let covered = design.nets.iter().flat_map(|(id, net)| {
            let is_met =
                move |pin: LayerRect| self.of(id).iter().any(|it| it.rect.touches(pin.rect));
            net.terminals.iter().filter(move |&&it| design.terminal_shapes(it).any(is_met))
        });
        let outside = self.by_net.iter().flatten().filter(|it| !design.die.contains(it.rect));
        (covered.count(), Reverse(outside.count()))
    }

    fn in_units(source: &Source, design: &Design, scale: Scale) -> Result<Guides, Error> {
        let nets = Lookup::new(&design.nets);
        let pieces: Vec<_> = guide::pieces(&source.text, PIECE).collect();
        let mut by_net = vec![Vec::new(); design.nets.len()];
        let read = |piece| {
            let guides =
                guide::parse(piece).map(|guide| regions(&guide?, &nets, &design.tech, scale));
            guides.collect::<Result<Vec<_>>>()
        };
        let keep = |guides: Vec<(NetId, Vec<LayerRect>)>| {
            for (net, regions) in guides {
                match &mut by_net[net.index()] {
                    none if none.is_empty() => *none = regions,
                    earlier => earlier.extend(regions),
                }
            }
            Ok(())
        };
        in_batches(&pieces, read, keep).map_err(|error| locate(&error, [source]))?;
        Ok(Guides { by_net, are_advice: design.takes_guides_as_advice })
    }
}

/// The guides of one net as a file has them.
pub fn guide_text(tech: &Tech, net: &str, rects: &[LayerRect]) -> String {
    let (mut text, mut digits) = (format!("{net}\n(\n"), itoa::Buffer::new());
    for LayerRect { layer, rect } in rects {
        let unit = tech.lef_unit;
        for at in [rect.lo.x, rect.lo.y, rect.hi.x + unit - 1, rect.hi.y + unit - 1] {
            text.extend([digits.format(at.div_euclid(unit)), " "]);
        }
        text.extend([tech.layers.name(*layer), "\n"]);
    }
    text + ")\n"
}

fn regions(
    guide: &guide::Guide,
    nets: &Lookup<NetId, Net>,
    tech: &Tech,
    scale: Scale,
) -> Result<(NetId, Vec<LayerRect>)> {
    let net = nets.find(guide.net).ok_or_else(|| {
        let cause = format!("there is a guide for `{}`, but no such net", guide.net);
        let remedy = "use the guides that were made for this DEF";
        ParseError::at(guide.net, cause, suggest(guide.net, nets.names(), remedy))
    })?;
    let mut rects = Vec::with_capacity(guide.regions.len());
    for &guide::Region { corners: [a, b], layer: name, .. } in &guide.regions {
        let metal = tech.layers.find(name).filter(|&id| tech.layers[id].kind != LayerKind::Cut);
        let layer = metal.ok_or_else(|| {
            unknown(
                "routing layer",
                name,
                "the technology LEF",
                tech.metals().map(|id| tech.layers.name(id)),
            )
        })?;
        let region = LayerRect { layer, rect: scale.rect(a, b)? };
        rects.extend((tech.layers[layer].kind == LayerKind::Metal).then_some(region));
    }
    Ok((net, rects))
}
