//! The fast grid against the shape grid, and the shape grid against a list.

use fastrand::Rng;

use super::*;
use crate::bench::fixture::{demo, random_piece, space};
use crate::geom::Point;

/// Whether `model` at `node` clashes with any of `pieces`, by asking about each shape.
fn is_blocked(space: &Space, node: Node, model: Model, pieces: &[Piece]) -> bool {
    let level = space.grid.level(node);
    let end = match model {
        Model::Wire => Node { stop: node.stop + 1, ..node },
        Model::Jog => Node { track: node.track + 1, ..node },
        Model::Up | Model::Down => node,
    };
    let swept = Rect::spanning(space.grid.point(node), space.grid.point(end));
    let shapes = space.wire_types[0].levels[node.level as usize].pieces.iter();
    shapes.filter(|(own, _)| *own == model).any(|(_, shape)| {
        pieces.iter().filter(|piece| piece.layer == shape.layer).any(|piece| {
            let mut blocked = false;
            let run = raster::longest_run(level, space.clearance(piece.layer), piece, model, shape);
            space.clearance(piece.layer).zones(piece, shape, run, |zone| {
                blocked |= zone.core.distance_squared(swept) < i64::from(zone.radius).pow(2);
            });
            blocked
        })
    })
}

#[test]
fn the_fast_grid_follows_the_shape_grid_through_adds_rip_ups_and_shelving() {
    let design = demo();
    let fixed = FixedShapes::new(&design);
    let space = space(&design, &fixed);
    let mut random = Rng::with_seed(3);
    let area = Rect::new(12_000, 6_000, 18_000, 10_000);
    let (mut placed, mut blocked) = (Vec::new(), [0; 2]);
    for step in 0..600 {
        if placed.is_empty() || random.u32(..100) < if step < 400 { 75 } else { 10 } {
            placed.push(random_piece(&space, area, &mut random));
            space.add(NetId(0), &placed[placed.len() - 1..]);
        } else {
            let piece = placed.swap_remove(random.usize(..placed.len()));
            space.remove(NetId(0), &[piece]);
        }
        if step % 50 == 49 {
            space.shelve();
        }
        for _ in 0..20 {
            let level = random.usize(..space.grid.levels.len());
            let lines = &space.grid.levels[level];
            let track = random.usize(lines.tracks.within(area.span(lines.axis.other()))) as u32;
            let stop = random.usize(lines.stops.within(area.span(lines.axis))) as u32;
            let node = Node { level: level as u8, track, stop };
            let window = Rect::at(space.grid.point(node)).grown(2_000);
            let (mut movable, mut fixed) = (Vec::new(), Vec::new());
            for layer in design.tech.layers.ids() {
                space.movable.visit(layer, window, |_, piece| movable.push(*piece));
                fixed.extend(
                    space.fixed_pieces(layer, window, None).into_iter().map(|(_, piece)| piece),
                );
            }
            assert_eq!(
                movable.len(),
                placed.iter().filter(|piece| piece.rect.touches(window)).count()
            );
            let bits = space.row(0, node, |_| ());
            for model in
                Model::ALL.into_iter().filter(|&model| space.wire_types[0].levels[level].has(model))
            {
                let cached = [bits.fixed, bits.movable]
                    .map(|words| words[model as usize] >> (stop % 64) & 1 != 0);
                assert_eq!(
                    cached,
                    [&fixed, &movable].map(|pieces| is_blocked(&space, node, model, pieces)),
                    "{node:?} {model:?}"
                );
                blocked = [0, 1].map(|kind| blocked[kind] + usize::from(cached[kind]));
            }
        }
    }
    assert!(blocked.iter().all(|count| (2_000..35_000).contains(count)), "{blocked:?}");
}

#[test]
fn coordinates_are_found_as_by_bisection() {
    let mut random = Rng::with_seed(4);
    for count in [0, 1, 2, 50] {
        let coords = coords::Coords::new((0..count).map(|_| random.i32(-500..500)).collect());
        for position in -600..600 {
            assert_eq!(coords.below(position), coords.partition_point(|&at| at < position));
        }
    }
}

#[test]
fn a_bend_has_one_line_end_on_each_arm() {
    let layer = LayerId(0);
    let rects = [Rect::new(0, 0, 60, 10), Rect::new(50, 0, 100, 10), Rect::new(90, 0, 100, 50)];
    let mut pieces = rects.map(|rect| Piece::new(layer, rect)).to_vec();
    pieces_of(&mut pieces);
    let [along, up] = pieces[..] else { panic!("{pieces:?}") };
    assert_eq!(along.rect, Rect::spanning(Point::new(0, 0), Point::new(100, 10)));
    assert_eq!([false, true].map(|high| along.end_width(Axis::X, high)), [10, i32::MAX]);
    assert_eq!([false, true].map(|high| up.end_width(Axis::Y, high)), [i32::MAX, 10]);
    assert!(along.has_corner(true, false) && !along.has_corner(true, true));
}

#[test]
fn a_view_shows_what_a_changed_grid_would() {
    let design = demo();
    let fixed = FixedShapes::new(&design);
    let (shared, mut random) = (space(&design, &fixed), Rng::with_seed(8));
    let mut pieces = |count: usize| {
        let area = design.die.grown(-2000);
        distinct((0..count).map(|_| random_piece(&shared, area, &mut random)).collect())
    };
    let (others, mut view) = (pieces(1000), View::new(&shared));
    shared.add(NetId(0), &others);
    for net in (1..4).map(NetId) {
        let (old, new, later) = (pieces(300), pieces(200), pieces(100));
        shared.add(net, &old);
        view.start(&shared, &old, &new);
        view.stamp(&shared, &later);
        view.lift(&shared, &new[100..]);
        let plain = space(&design, &fixed);
        plain.add(NetId(0), &[&others[..], &new[..100], &later].concat());
        for node in words(&shared) {
            let (ours, theirs) = (view.row(&shared, 0, node, |_| ()), plain.row(0, node, |_| ()));
            assert_eq!((ours.fixed, ours.movable), (theirs.fixed, theirs.movable), "{node:?}");
        }
        shared.remove(net, &old);
    }
}

/// The first node of each word of the grid.
fn words<'a>(space: &'a Space) -> impl Iterator<Item = Node> + 'a {
    (0..).zip(&space.grid.levels).flat_map(|(level, lines)| {
        (0..lines.tracks.len() as u32).flat_map(move |track| {
            (0..lines.stops.len() as u32).step_by(64).map(move |stop| Node { level, track, stop })
        })
    })
}
