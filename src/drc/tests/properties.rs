use std::collections::BTreeSet;

use fastrand::Rng;

use super::*;
use crate::design::rules::{
    AdjacentCuts, CornerSpacing, EndOfLine, Influence, Keepout, ParallelEdge,
};
use crate::drc::bins::Bins;
use crate::drc::polygon::{Maximal, Part, rects, subtract};
use crate::drc::tiles::Tiling;
use crate::space::{Clearance, Piece};

fn random_sides(rng: &mut Rng, extent: Dbu, sizes: &[Dbu]) -> Sides {
    let (x, y) = (rng.i32(0..extent), rng.i32(0..extent));
    let mut size = || *rng.choice(sizes).unwrap();
    [x, y, x + size(), y + size()]
}

fn random_rects(rng: &mut Rng, count: usize, extent: Dbu, sizes: &[Dbu]) -> Vec<Rect> {
    (0..count).map(|_| rect(random_sides(rng, extent, sizes))).collect()
}

fn unit_squares(Rect { lo, hi }: Rect) -> impl Iterator<Item = (Dbu, Dbu)> {
    (lo.x..hi.x).flat_map(move |x| (lo.y..hi.y).map(move |y| (x, y)))
}

fn random_keepout(rng: &mut Rng) -> Keepout {
    Keepout { width: 7, behind: 3, beside: 7, ahead: 12, corners_only: rng.bool(), except: None }
}

/// Crowded shapes of a few nets, under every rule between shapes.
fn random_sketch(rng: &mut Rng) -> Sketch {
    let rows = vec![(0, vec![6, 6]), (12, vec![8, 14])];
    let parallel_edge =
        Some(ParallelEdge { spacing: 9, within: 4, two_edges: false, subtract_width: false });
    let plain = EndOfLine {
        spacing: 8,
        width: 7,
        within: 2,
        end_to_end: 10,
        wrong_way: 8,
        ..EndOfLine::default()
    };
    let spacings = vec![(0, 9), (12, 13)];
    let rules = Rules {
        spacing: SpacingTable { run_lengths: vec![0, 30], rows },
        end_of_line: vec![plain, EndOfLine { spacing: 11, end_to_end: 11, parallel_edge, ..plain }],
        corners: vec![CornerSpacing {
            except_end_of_line: 6,
            spacings,
            ..CornerSpacing::default()
        }],
        keepouts: vec![random_keepout(rng)],
        influences: vec![Influence { width: 30, within: 20, spacing: 12 }],
        adjacent_cuts: vec![AdjacentCuts {
            spacing: 15,
            cuts: 2,
            within: 20,
            ..AdjacentCuts::default()
        }],
        ..Rules::default()
    };
    let (layer, sizes): (_, &[Dbu]) =
        if rng.u8(..4) == 0 { (CUT, &[10]) } else { (METAL, &[5, 5, 6, 8, 10, 20, 40, 250]) };
    (0..60).fold(Sketch::new(layer, rules), |sketch, _| {
        let (net, sides) = (["a", "b", "c"][rng.usize(..3)], random_sides(rng, 400, sizes));
        match rng.u8(..12) {
            0 => sketch.blockage(sides, [Margin::AsWidth(5), Margin::Exactly(20)][rng.usize(..2)]),
            1..4 => sketch.pin(net, &[sides]),
            _ => sketch.with(net, &[sides]),
        }
    })
}

fn movable_shapes(design: &Design) -> Vec<Shape> {
    let shapes =
        |id| design.nets[id].wiring.rects(&design.tech).map(move |it| Shape::movable(id, it));
    design.nets.ids().flat_map(shapes).collect()
}

/// The same shapes, and as many on the two other layers, under the rules that look farther.
fn rare_sketch(rng: &mut Rng) -> Sketch {
    let pick =
        |rng: &mut Rng, rules: &str| -> String { rules.lines().filter(|_| rng.bool()).collect() };
    let (metal, cut) = (pick(rng, RARE_METAL_RULES), pick(rng, RARE_CUT_RULES));
    let lef = format!(
        "UNITS DATABASE MICRONS 1 ; END UNITS LAYER m1 TYPE ROUTING ; WIDTH 5 ; {metal} END m1
        LAYER v1 TYPE CUT ; WIDTH 5 ; CUTCLASS dot WIDTH 5 ; {cut} END v1
        LAYER m2 TYPE ROUTING ; WIDTH 5 ; END m2"
    );
    let def =
        "DESIGN t ; UNITS DISTANCE MICRONS 1 ; DIEAREA ( -999 -999 ) ( 999 999 ) ; END DESIGN";
    let sketch = Sketch { design: Design::parse(&lef, def).unwrap(), layer: METAL };
    assert_eq!(sketch.design.tech.unenforced, []);
    (0..200).fold(sketch, |sketch, _| {
        let layer = [METAL, CUT, CUT, UPPER][rng.usize(..4)];
        let sizes: &[Dbu] = if layer == CUT { &[5] } else { &[5, 5, 6, 8, 20, 40, 150] };
        let (net, sides) = (["a", "b", "c"][rng.usize(..3)], random_sides(rng, 400, sizes));
        match rng.u8(..5) {
            0 => Sketch { layer, ..sketch }.pin(net, &[sides]),
            _ => Sketch { layer, ..sketch }.with(net, &[sides]),
        }
    })
}

const RARE_METAL_RULES: &str = "EOLEXTENSIONSPACING 9 ENDOFLINE 7 EXTENSION 6 ;
    EOLEXTENSIONSPACING 12 PARALLELONLY ENDOFLINE 6 EXTENSION 4 ;
    SPACING 8 ENDOFLINE 7 WRONGDIRSPACING 14 WITHIN 2 ENDPRLSPACING 20 PRL 3 ENDTOEND 12 EXTENSION 3 ;
    SPACING 25 ENDOFLINE 9 WITHIN 2 ENCLOSECUT 30 CUTSPACING 40 ;
    EOLKEEPOUT 7 EXTENSION 3 12 12 EXCEPTWITHIN 4 8 ;
    SPACING 15 WRONGDIRECTION NONEOL 7 PRL 9 ;
    FORBIDDENSPACING 20 40 WIDTH 7 PRL 10 ;
    FORBIDDENSPACING 10 30 WIDTH 9 PRL 5 TWOEDGES 20 ;
    TWOWIRESFORBIDDENSPACING 10 20 MINSPANLENGTH 8 MAXSPANLENGTH 6 PRL 10 ;
    CORNERSPACING CONVEXCORNER CORNERTOCORNER WIDTH 0 SPACING 12 ;
    CORNERSPACING CONCAVECORNER MINLENGTH 4 WIDTH 0 SPACING 20 ;";

const RARE_CUT_RULES: &str = "SPACING 20 PARALLELOVERLAP ;
    SPACING 6 LAYER m1 ;
    SPACING 18 ADJACENTCUTS 3 TWOCUTS 2 WITHIN 30 CUTCLASS dot NOPRL ;
    SPACINGTABLE SAMEMETAL PRL -3 CUTCLASS dot dot 10 25 ;
    KEEPOUTZONE CUTCLASS dot EXTENSION 15 3 ;
    MAXSPACING 30 ;";

/// Random designs under the usual rules, and then under the rare ones.
fn random_designs(count: u64) -> impl Iterator<Item = (u64, Rng, Design)> {
    (0..2 * count).map(move |seed| {
        let mut rng = Rng::with_seed(seed);
        let sketch = if seed < count { random_sketch(&mut rng) } else { rare_sketch(&mut rng) };
        (seed, rng, sketch.design)
    })
}

#[test]
fn verdicts_do_not_depend_on_the_tiling() {
    let mut kinds = BTreeSet::new();
    for (seed, mut rng, design) in random_designs(150) {
        let fixed = FixedShapes::new(&design);
        let checker = Checker::new(&design, &fixed);
        let tiled = |size| checker.all_tiled(Tiling { size }, |net| &design.nets[net].wiring);
        let (whole, parts) = (tiled(10_000), tiled(rng.i32(40..200)));
        let differences: Vec<_> =
            whole.iter().chain(&parts).filter(|v| whole.contains(v) != parts.contains(v)).collect();
        assert!(differences.is_empty(), "seed {seed}: {differences:?}");
        kinds.extend(whole.iter().map(|violation| violation.kind));
    }
    assert_eq!(kinds.len(), 12, "opens and every rule between shapes occur: {kinds:?}");
}

#[test]
fn a_window_needs_only_the_shapes_in_reach_in_any_order() {
    for (seed, mut rng, design) in random_designs(100) {
        let fixed = FixedShapes::new(&design);
        let (checker, all) = (Checker::new(&design, &fixed), movable_shapes(&design));
        let whole = checker.window(design.die, &all);
        for window in random_rects(&mut rng, 10, 400, &[0, 10, 50]) {
            let mut near = all.clone();
            near.retain(|shape| shape.rect.touches(window.grown(checker.reach_on(shape.layer))));
            rng.shuffle(&mut near);
            let found = checker.window(window, &near);
            assert_eq!(found, checker.window(window, &all), "seed {seed}");
            for part in found {
                let holds = |v: &Violation| v.kind == part.kind && v.rect.contains(part.rect);
                assert!(whole.iter().any(holds), "seed {seed}: {part:?}");
            }
        }
    }
}

#[test]
fn nets_are_too_close_exactly_when_two_of_their_rectangles_are() {
    for seed in 0..500 {
        let mut rng = Rng::with_seed(seed);
        let [a, b] = [(); 2].map(|()| [(); 4].map(|()| random_sides(&mut rng, 150, &[5, 10, 40])));
        let is_near = |a: &Sides| b.iter().any(|b| rect(*a).distance_squared(rect(*b)) < 100);
        let found = Sketch::new(METAL, plain_spacing(10)).with("a", &a).with("b", &b).violations();
        let between_nets = found.iter().any(|violation| violation.owners[1].is_some());
        assert_eq!(between_nets, a.iter().any(is_near), "seed {seed}");
    }
}

#[test]
fn maximal_rectangles_are_those_that_cannot_grow() {
    for seed in 0..100 {
        let drawn = random_rects(&mut Rng::with_seed(seed), 7, 6, &[1, 2, 4]);
        let metal: BTreeSet<_> = drawn.iter().copied().flat_map(unit_squares).collect();
        let corners = || unit_squares(rect([0, 0, 10, 10]));
        let all = corners().flat_map(|(x, y)| corners().map(move |(u, v)| rect([x, y, u, v])));
        let fitting: BTreeSet<_> =
            all.filter(|r| r.width() > 0 && unit_squares(*r).all(|s| metal.contains(&s))).collect();
        let plain = fitting.iter().filter(|r| fitting.iter().all(|s| s == *r || !s.contains(**r)));
        let parts = drawn.iter().map(|&rect| Part::new(rect, false, 0));
        let mut fast: Vec<_> = rects(Maximal::default().of(parts)).collect();
        fast.sort();
        assert_eq!(fast, plain.copied().collect::<Vec<_>>(), "seed {seed}");
    }
}

#[test]
fn subtraction_leaves_each_uncovered_square_once() {
    for seed in 0..200 {
        let cutters = random_rects(&mut Rng::with_seed(seed), 5, 10, &[0, 1, 3, 6]);
        let whole = rect([2, 2, 9, 9]);
        let cut: BTreeSet<_> = cutters.iter().copied().flat_map(unit_squares).collect();
        let mut left: Vec<_> =
            subtract(whole, cutters).into_iter().flat_map(unit_squares).collect();
        left.sort();
        assert_eq!(left, unit_squares(whole).filter(|s| !cut.contains(s)).collect::<Vec<_>>());
    }
}

#[test]
fn bins_find_what_a_scan_finds() {
    for seed in 0..100 {
        let mut rng = Rng::with_seed(seed);
        let rects = random_rects(&mut rng, 80, 300, &[0, 5, 20, 200]);
        let bins = Bins::new(&rects, Axis::BOTH[rng.usize(..2)]);
        let (area, mut touching, mut pairs) = (rects[0].grown(30), Vec::new(), Vec::new());
        bins.touching(area, |at| touching.push(at));
        bins.pairs(50, |a, b| pairs.push((a, b)));
        touching.sort();
        pairs.sort();
        assert_eq!(touching, (0..80).filter(|&at| rects[at].touches(area)).collect::<Vec<_>>());
        let all = (0..50).flat_map(|a| (a + 1..80).map(move |b| (a, b)));
        assert_eq!(pairs, all.filter(|&(a, b)| rects[a].touches(rects[b])).collect::<Vec<_>>());
    }
}

#[test]
fn the_router_keeps_lone_rectangles_out_of_keepouts_just_as_the_checker_does() {
    let mut clashes = 0;
    for seed in 0..1000 {
        let mut rng = Rng::with_seed(seed);
        let keepout = random_keepout(&mut rng);
        let [a, b] = [(); 2].map(|()| random_sides(&mut rng, 40, &[5, 6, 16, 40]));
        let rules = Rules { keepouts: vec![keepout], ..Rules::default() };
        let sketch = Sketch::new(METAL, rules).with("a", &[a]).with("b", &[b]);
        let [a, b] = [a, b].map(|sides| Piece::new(METAL, rect(sides)));
        let clash = Clearance::new(&sketch.design.tech, METAL).clash(&a, &b);
        assert_eq!(clash, !sketch.violations().is_empty(), "seed {seed}");
        clashes += usize::from(clash && !a.rect.touches(b.rect));
    }
    assert!(clashes > 50, "{clashes}");
}

#[test]
fn the_check_around_a_change_sees_wide_metal_and_invents_nothing() {
    let (mut beside_wide, mut beside_narrow) = (0, 0);
    for seed in 0..300 {
        let mut rng = Rng::with_seed(seed);
        let rows = vec![(0, vec![10]), (200, vec![30])];
        let rules =
            Rules { spacing: SpacingTable { run_lengths: vec![0], rows }, ..Rules::default() };
        let mut sides = |sizes: &[Dbu]| random_sides(&mut rng, 400, sizes);
        let [a, b] = [(); 2].map(|()| [(); 10].map(|()| sides(&[10, 20, 40])));
        let sketch = Sketch::new(METAL, rules).with("a", &a).with("b", &b);
        let design = sketch.pin("c", &[sides(&[10, 210])]).design;
        let fixed = FixedShapes::new(&design);
        let (checker, all) = (Checker::new(&design, &fixed), movable_shapes(&design));
        let whole = checker.window(design.die.grown(100), &all);
        for &Shape { layer, rect, .. } in &all {
            let wiring_in =
                |_, area| all.iter().copied().filter(|s| s.rect.touches(area)).collect();
            let found = checker.around(LayerRect { layer, rect }, wiring_in);
            let is_among = |list: &[Violation], v: &Violation| {
                list.iter()
                    .any(|w| (w.kind, w.owners) == (v.kind, v.owners) && w.rect.touches(v.rect))
            };
            assert!(found.iter().all(|v| is_among(&whole, v)), "seed {seed}");
            for violation in whole.iter().filter(|v| v.rect.touches(rect)) {
                assert!(is_among(&found, violation), "seed {seed}: {violation:?}");
                let is_wide = violation.kind == Kind::Spacing && violation.rect.width() > 10;
                *if is_wide { &mut beside_wide } else { &mut beside_narrow } += 1;
            }
        }
    }
    assert!(beside_wide > 20 && beside_narrow > 20, "{beside_wide} {beside_narrow}");
}
