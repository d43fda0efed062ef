//! Shapes on layers that the technology lacks, such as the wells that some macros show.

use ripup_parsers::lef::Library;
use ripup_parsers::{Figure, Shape, def};

use super::Source;
use super::catalog::Catalog;
use super::notes::place_of;
use crate::base::distinct;
use crate::design::Design;

/// A shape on such a layer.
pub struct Skipped<'a> {
    layer: &'a str,
    /// None for a shape of the DEF.
    cell: Option<&'a str>,
}

/// Makes the catalog drop the shapes on the layers that cells, ports, blockages and fills name and
/// no LEF defines. A routing or cut layer in the wrong case stays an error: its shapes matter.
pub fn skip_layers<'a>(
    catalog: &mut Catalog<'a>,
    libraries: &[Library<'a>],
    def: &def::Design<'a>,
) -> Vec<Skipped<'a>> {
    let in_cells = libraries.iter().flat_map(|lef| &lef.macros).flat_map(|cell| {
        let pins = cell.pins.iter().flat_map(|pin| pin.ports.iter().flatten());
        pins.chain(&cell.obstructions).map(|shape| (shape, Some(cell.name)))
    });
    let ports = def.pins.iter().flat_map(|pin| &pin.ports).flat_map(|port| &port.shapes);
    let in_def = ports.chain(&def.blockages).chain(&def.fills).map(|shape| (shape, None));
    let is_lacking = |shape: &Shape| {
        !matches!(shape.figure, Figure::Via(..))
            && !catalog.tech.layers.names().any(|name| name.eq_ignore_ascii_case(shape.name))
            && !catalog.other_layers.contains(shape.name)
    };
    let shapes = in_cells.chain(in_def).filter(|(shape, _)| is_lacking(shape));
    let mut skipped: Vec<_> =
        shapes.map(|(shape, cell)| Skipped { layer: shape.name, cell }).collect();
    skipped.dedup_by_key(|shape| (shape.layer, shape.cell));
    catalog.other_layers.extend(skipped.iter().map(|shape| shape.layer));
    skipped
}

/// Names each layer on which the design has lost a shape, where it first occurs.
pub fn warning(skipped: &[Skipped], design: &Design, sources: &[&Source]) -> Option<String> {
    let is_used = design.placed_masters();
    let is_placed = |cell| design.masters.find(cell).is_some_and(|id| is_used[id.index()]);
    let layers = distinct(
        skipped.iter().filter(|it| it.cell.is_none_or(is_placed)).map(|it| it.layer).collect(),
    );
    let describe = |layer: &&str| {
        let (file, line) = place_of(layer, sources)?;
        Some(format!("`{layer}` ({file}:{line})"))
    };
    let layers = layers.iter().filter_map(describe).collect::<Vec<_>>().join(", ");
    (!layers.is_empty()).then(|| {
        format!(
            "skipped the shapes on layers that no LEF defines: {layers}; if wires must avoid them, correct the name or define the layer"
        )
    })
}
