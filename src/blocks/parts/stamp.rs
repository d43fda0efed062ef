//! What ties a part to its split. It is the name of the part's design, which every router keeps.

use std::fmt::{self, Display};
use std::hash::Hasher;

use twox_hash::XxHash64;

use super::crossings::Crossing;
use super::cut::Region;
use crate::design::{Design, LayerId};
use crate::geom::Rect;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Stamp {
    /// Counts from 1.
    pub part: usize,
    pub parts: usize,
    /// The digests of the design, and of where it was cut and crossed.
    pub input: u64,
    pub cut: u64,
}

impl Stamp {
    pub fn parse(name: &str) -> Option<Stamp> {
        let ["part", part, "of", parts, input, cut] = Vec::from_iter(name.split('_'))[..] else {
            return None;
        };
        let [input, cut] = [input, cut].map(|digest| u64::from_str_radix(digest, 16).ok());
        Some(Stamp {
            part: part.parse().ok()?,
            parts: parts.parse().ok()?,
            input: input?,
            cut: cut?,
        })
    }
}

impl Display for Stamp {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "part_{}_of_{}_{:016x}_{:016x}", self.part, self.parts, self.input, self.cut)
    }
}

/// Of the texts that the design was read from, in any order, and of the layers for wires.
pub fn input_digest(design: &Design, layers: &[LayerId]) -> u64 {
    let seed = XxHash64::oneshot(0, &Vec::from_iter(layers.iter().map(|layer| layer.0)));
    let texts = design.original.libraries.iter().map(|it| &it.text).chain([&design.original.text]);
    texts.map(|text| XxHash64::oneshot(seed, text.as_bytes())).fold(0, u64::wrapping_add)
}

pub fn cut_digest(regions: &[Region], crossings: &[Crossing]) -> u64 {
    let mut hasher = XxHash64::with_seed(0);
    let areas = regions.iter().map(|region| (region.area, [0; 2]));
    let metal =
        crossings.iter().map(|it| (it.metal.rect, [it.metal.layer.0.into(), it.net.0 as i32]));
    for (Rect { lo, hi }, [layer, net]) in areas.chain(metal) {
        [lo.x, lo.y, hi.x, hi.y, layer, net].iter().for_each(|it| hasher.write(&it.to_le_bytes()));
    }
    hasher.finish()
}
