//! Closing the strips by which a part overlaps its neighbours, wherever no pin needs them.
//!
//! Both parts would otherwise lay wires there, and in a full channel the merge has no room to part them.

use super::crossings::Crossing;
use super::cut::{Region, overlap};
use super::pieces::Piece;
use crate::design::{LayerRect, Margin, Owner, Shape};
use crate::drc::polygon::subtract;
use crate::geom::{Rect, Side, Span};
use crate::space::{Level, Space};

/// Blockages beyond each seam of a part with these `pieces`.
pub fn closed_margins(
    space: &Space,
    Region { area, die }: Region,
    pieces: &[Piece],
    crossings: &[Crossing],
) -> Vec<Shape> {
    let (pins, mut shapes) = (pin_windows(space, area, pieces), Vec::new());
    let crossings =
        Vec::from_iter(pieces.iter().flat_map(|it| &it.crossings).map(|&it| crossings[it].metal));
    for side in Side::ALL.into_iter().filter(|side| side.of(area).at != side.of(die).at) {
        let (along, depth) = (side.axis.other(), (side.of(die).at - side.of(area).at).abs());
        let strip = |span: Span| side.of(area).over(span).band(0, depth);
        let whole = strip(die.span(along));
        for &Level { layer, pitch, .. } in &space.grid.levels {
            let pins = pins.iter().filter(|it| layer <= it.layer).map(|it| it.rect);
            let crossings =
                crossings.iter().filter(|it| it.layer == layer).map(|it| it.rect.grown(pitch / 2));
            let holes = pins.chain(crossings).filter(|it| it.overlaps(whole));
            let mut closed = subtract(whole, holes.map(|it| strip(it.span(along))));
            closed.sort_unstable();
            // The neighbour keeps the other half.
            let margin =
                Margin::Exactly(space.design.tech.layers[layer].rules.spacing.required(0, 0) / 2);
            shapes.extend(closed.into_iter().map(|rect| Shape {
                layer,
                rect,
                owner: Owner::Obstacle,
                margin,
                fixed: true,
            }));
        }
    }
    shapes
}

/// The room around each pin within a track of the rim of `area`, with the highest layer that it needs.
fn pin_windows(space: &Space, area: Rect, pieces: &[Piece]) -> Vec<LayerRect> {
    let (design, levels) = (space.design, &space.grid.levels);
    let (track, reach) = (design.tech.score_pitch(), overlap(design));
    let shapes =
        pieces.iter().flat_map(|it| &it.terminals).flat_map(|&it| design.terminal_shapes(it));
    let window = |LayerRect { layer, rect }| {
        let above = (space.grid.nearest_level(layer) + 1).min(levels.len() - 1);
        LayerRect { layer: levels[above].layer, rect: rect.grown(reach) }
    };
    shapes.filter(|it| !area.contains(it.rect.grown(track))).map(window).collect()
}
