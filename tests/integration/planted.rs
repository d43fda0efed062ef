//! Macros with awkward pins are placed around a legal wiring. Without it, the chip must route clean.
//!
//! `SEEDS=0..1000 cargo test --test integration planted` tries more chips than the few that it does by default.

use std::mem::ManuallyDrop;

use crate::common::chip::{Chip, LAYERS, ORIENTATIONS, Rect};
use crate::common::{Folder, LEFS};
use fastrand::Rng;
use rayon::prelude::*;

const VIAS: [&str; 4] = ["V12_HV", "V23_VH", "V34_HV", "V45_VH"];
const DIE: i32 = 24_000;

type Point = [i32; 2];

#[derive(Clone)]
struct Macro {
    outline: Rect,
    orientation: &'static str,
    pins: Vec<(&'static str, Rect)>,
    obstructions: Vec<(&'static str, Rect)>,
}

/// A chip that grows by random steps, of which only those stay that the checker finds legal.
#[derive(Clone, Default)]
struct Garden {
    macros: Vec<Macro>,
    ports: Vec<(&'static str, Rect)>,
    blockages: Vec<(&'static str, Rect)>,
    /// The pins of each net, and its wiring.
    nets: Vec<(String, String)>,
    /// The places at which wires end and bend.
    corners: Vec<Point>,
    last_end: Option<End>,
}

/// A pin on the edge of a macro or of the die.
#[derive(Clone, Copy)]
struct End {
    /// None for a port.
    owner: Option<usize>,
    layer: usize,
    /// The middle of its front.
    at: Point,
    axis: usize,
    /// 1 or -1: where its front faces.
    out: i32,
}

/// A length on the manufacturing grid.
fn length(random: &mut Rng, least: i32, most: i32) -> i32 {
    random.i32(least / 5..=most / 5) * 5
}

fn width(layer: usize) -> i32 {
    if layer < 3 { 100 } else { 200 }
}

fn moved(mut at: Point, axis: usize, by: i32) -> Point {
    at[axis] += by;
    at
}

fn spanning(a: Point, b: Point) -> Rect {
    [a[0].min(b[0]), a[1].min(b[1]), a[0].max(b[0]), a[1].max(b[1])]
}

/// Whether the rectangles are less than `gap` apart.
fn are_near(a: Rect, b: Rect, gap: i32) -> bool {
    (0..2).all(|axis| a[axis] < b[axis + 2] + gap && b[axis] < a[axis + 2] + gap)
}

impl End {
    fn rect(self, depth: i32, breadth: i32) -> Rect {
        let back = moved(self.at, self.axis, -self.out * depth);
        spanning(
            moved(self.at, 1 - self.axis, -breadth / 2),
            moved(back, 1 - self.axis, breadth / 2),
        )
    }
}

impl Garden {
    fn grown(seed: u64, folder: &Folder) -> Garden {
        let (mut garden, random) = (Garden::default(), &mut Rng::with_seed(seed));
        (0..4).for_each(|place| garden.add_macro(place, random));
        let steps = [
            (Garden::add_joint as fn(&mut Garden, &mut Rng) -> Option<()>, 4),
            (Garden::add_net, 150),
            (Garden::add_blockage, 30),
        ];
        for (step, tries) in steps {
            for _ in 0..tries {
                let mut next = garden.clone();
                if step(&mut next, random).is_some() && next.is_legal(folder) {
                    garden = next;
                }
            }
        }
        garden
    }

    /// One in each quarter of the die. The second abuts the first, or nearly.
    fn add_macro(&mut self, place: i32, random: &mut Rng) {
        let mut corner =
            [place % 2, place / 2].map(|half| half * DIE / 2 + length(random, 2500, 4500));
        if place == 1 {
            corner[0] = self.macros[0].outline[2] + [0, length(random, 5, 700)][random.usize(..2)];
        }
        let outline = spanning(corner, corner.map(|at| at + length(random, 3500, 5500)));
        // An obstruction covers the pins, or lies close behind them.
        let obstructions = LAYERS[..random.usize(3..=5)].iter().map(|&layer| {
            let inset = [0, length(random, 150, 500)][random.usize(..3).min(1)];
            (
                layer,
                [outline[0] + inset, outline[1] + inset, outline[2] - inset, outline[3] - inset],
            )
        });
        let obstructions = obstructions.collect();
        let orientation = ORIENTATIONS[random.usize(..8)];
        self.macros.push(Macro { outline, orientation, pins: Vec::new(), obstructions });
    }

    /// Pins that face each other across the seam between the first two macros.
    fn add_joint(&mut self, random: &mut Rng) -> Option<()> {
        let ([_, low, left, high], [right, bottom, _, top]) =
            (self.macros[0].outline, self.macros[1].outline);
        let (layer, y) =
            (random.usize(1..4), length(random, low.max(bottom) + 300, high.min(top) - 300));
        let ends = [(0, left, 1), (1, right, -1)];
        let [a, b] =
            ends.map(|(owner, x, out)| End { owner: Some(owner), layer, at: [x, y], axis: 0, out });
        let pins = format!("{} {}", self.add_pin(a, random)?, self.add_pin(b, random)?);
        let wire = format!("+ ROUTED {} ( {left} {y} ) ( {right} {y} )", LAYERS[layer]);
        self.nets.push((pins, if left == right { String::new() } else { wire }));
        Some(())
    }

    fn random_end(&self, random: &mut Rng) -> End {
        let owner = Some(random.usize(..5)).filter(|&owner| owner < 4);
        let outline = owner.map_or([0, 0, DIE, DIE], |owner| self.macros[owner].outline);
        let (axis, side) = (random.usize(..2), random.usize(..2));
        let mut at = [outline[axis + 2 * side]; 2];
        at[1 - axis] = length(random, outline[1 - axis] + 300, outline[3 - axis] - 300);
        let out = if (side == 1) == owner.is_some() { 1 } else { -1 };
        if owner.is_none() {
            at[axis] += out * length(random, 5, 300);
        }
        End { owner, layer: random.usize(1..5), at, axis, out }
    }

    /// Adds the pin unless it is too near another, and returns it as a net names it.
    fn add_pin(&mut self, end: End, random: &mut Rng) -> Option<String> {
        let breadth = width(end.layer) + 10 * random.i32(-10..10).max(0);
        let pin = (LAYERS[end.layer], end.rect(length(random, 50, 400), breadth));
        let pins = end.owner.map_or(&mut self.ports, |owner| &mut self.macros[owner].pins);
        if pins.iter().any(|other| other.0 == pin.0 && are_near(other.1, pin.1, width(end.layer))) {
            return None;
        }
        pins.push(pin);
        let number = pins.len() - 1;
        Some(
            end.owner
                .map_or(format!("( PIN a{number} )"), |owner| format!("( b{owner} p{number} )")),
        )
    }

    /// Wires straight out of two pins, and an L or a Z between them, all off the tracks.
    fn add_net(&mut self, random: &mut Rng) -> Option<()> {
        let mut ends = [self.random_end(random), self.random_end(random)];
        if let Some(last) = self.last_end.filter(|_| random.bool()) {
            let aside = 2 * width(last.layer) + length(random, 40, 200);
            ends[0] = End { at: moved(last.at, 1 - last.axis, aside), ..last };
        }
        self.last_end = Some(ends[0]);
        let pins = format!("{} {}", self.add_pin(ends[0], random)?, self.add_pin(ends[1], random)?);
        let [from, to] =
            ends.map(|end| moved(end.at, end.axis, end.out * length(random, 500, 2400)));
        let (axis, turn) = (random.usize(..2), length(random, 500, DIE - 500));
        let bends = [from, to].map(|at| moved(at, axis, turn - at[axis]));
        let points = [ends[0].at, from, bends[0], bends[1], to, ends[1].at];
        // Even layers run along x.
        let mut layer_along = |axis: usize| [[2, 4], [1, 3]][axis][random.usize(..2)];
        let layers = [
            ends[0].layer,
            layer_along(axis),
            layer_along(1 - axis),
            layer_along(axis),
            ends[1].layer,
        ];
        self.nets.push((pins, wiring(&points, &layers)));
        self.corners.extend(points);
        Some(())
    }

    /// A blockage close to a place at which a wire ends or bends.
    fn add_blockage(&mut self, random: &mut Rng) -> Option<()> {
        let near = random.choice(&self.corners)?.map(|at| at + length(random, -600, 600));
        let far = near.map(|at| at + length(random, 200, 1500) * [-1, 1][random.usize(..2)]);
        let (layer, rect) = (LAYERS[random.usize(1..5)], spanning(near, far));
        self.blockages.push((layer, rect));
        Some(())
    }

    fn chip(&self, is_wired: bool) -> Chip {
        let mut chip = Chip::new(DIE, DIE);
        for it in &self.macros {
            chip.block(it.outline, it.orientation, &it.pins, &it.obstructions);
        }
        (chip.ports, chip.blockages) = (self.ports.clone(), self.blockages.clone());
        let net = |(pins, wiring): &(String, String)| {
            format!("{pins} {}", if is_wired { wiring } else { "" })
        };
        chip.nets = self.nets.iter().map(net).collect();
        chip
    }

    fn is_legal(&self, folder: &Folder) -> bool {
        let chip = self.chip(true);
        folder.write("cells.lef", chip.lef());
        folder.write("planted.def", chip.def());
        let lefs = ["tech.lef", "cells.lef"].map(|name| folder.path(name));
        let design = ripup::Design::load(&lefs, folder.path("planted.def")).unwrap();
        ripup::check(&design, &ripup::CheckOptions::default()).is_clean()
    }
}

/// A wire on each of `layers` from one point to the next, with vias and the area that they need.
fn wiring(points: &[Point], layers: &[usize]) -> String {
    let mut paths = Vec::new();
    for (leg, &layer) in layers.iter().enumerate() {
        let ([x0, y0], [x, y]) = (points[leg], points[leg + 1]);
        paths.push(format!("{} ( {x0} {y0} ) ( {x} {y} )", LAYERS[layer]));
        let next = layers.get(leg + 1).copied().unwrap_or(layer);
        for passed in layer.min(next)..layer.max(next) {
            paths.push(format!("{} ( {x} {y} ) {}", LAYERS[passed], VIAS[passed]));
            if passed > layer.min(next) {
                let [x1, y1] = moved([x, y], passed % 2, 2 * width(passed));
                paths.push(format!("{} ( {x} {y} ) ( {x1} {y1} )", LAYERS[passed]));
            }
        }
    }
    format!("+ ROUTED {}", paths.join("\n  NEW "))
}

/// What went wrong, if anything did. The files then stay.
fn failure(seed: u64) -> Option<String> {
    let folder = Folder::with_demo();
    // The chips are too small for threads to pay.
    let pool = rayon::ThreadPoolBuilder::new().num_threads(1).build().unwrap();
    let garden = pool.install(|| Garden::grown(seed, &folder));
    assert!(garden.is_legal(&folder) && garden.nets.len() >= 3, "seed {seed}");
    folder.write("placed.def", garden.chip(false).def());
    let route = format!("route {LEFS} --def placed.def --layers M2:M5 --output routed.def -q");
    let output = folder.command(&route).output().unwrap();
    (!output.status.success()).then(|| {
        let (kept, log) = (ManuallyDrop::new(folder), String::from_utf8_lossy(&output.stderr));
        format!("seed {seed}, in {}: {log}", kept.path("").display())
    })
}

#[test]
fn a_chip_with_a_planted_wiring_routes_clean_without_it() {
    let seeds = std::env::var("SEEDS").unwrap_or("0..12".into());
    let (first, end) = seeds.split_once("..").unwrap();
    let seeds: std::ops::Range<u64> = first.parse().unwrap()..end.parse().unwrap();
    let failed: Vec<_> = seeds.into_par_iter().filter_map(failure).collect();
    assert!(failed.is_empty(), "{}", failed.join("\n"));
}
