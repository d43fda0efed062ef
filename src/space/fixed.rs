//! The half of the shape grid that never changes.

use rstar::primitives::{GeomWithData, Rectangle};
use rstar::{AABB, RTree};

use crate::base::par_map;
use crate::design::{Design, InstanceId, LayerId, Margin, Master, Owner, Shape, Slant};
use crate::geom::{Dbu, Rect};

/// Corners are floats because the tree multiplies them, which overflows `i32`. They are exact.
type Entry<T> = GeomWithData<Rectangle<[f64; 2]>, T>;

/// A master with more shapes than this on a layer has a tree of its own.
const FEW_SHAPES: usize = 64;

/// An index of pins, obstructions, obstacles and fixed wiring.
///
/// A cell is one entry, and its shapes are placed on demand, so memory follows the number of
/// cells and not the number of their rectangles.
pub struct FixedShapes<'a> {
    design: &'a Design,
    layers: Vec<LayerIndex>,
}

struct LayerIndex {
    /// The shapes of each master on this layer.
    masters: Vec<CellShapes>,
    instances: RTree<Entry<InstanceId>>,
    loose: RTree<Entry<Shape>>,
    slants: RTree<Entry<Slant>>,
    widest: Dbu,
    largest_margin: Dbu,
}

struct CellShapes {
    list: Vec<CellShape>,
    /// The places in the list, if that is long.
    tree: Option<RTree<Entry<u32>>>,
}

struct CellShape {
    rect: Rect,
    /// None for an obstruction.
    pin: Option<u16>,
    margin: Margin,
}

impl<'a> FixedShapes<'a> {
    pub fn new(design: &'a Design) -> Self {
        let mut loose = vec![Vec::new(); design.tech.layers.len()];
        loose_shapes(design, |shape| loose[shape.layer.index()].push(entry(shape.rect, shape)));
        let layers = design.tech.layers.ids().zip(loose);
        FixedShapes { design, layers: par_map(layers, |(id, it)| LayerIndex::new(design, id, it)) }
    }

    /// Visits each fixed shape on `layer` that touches `window`. A slant comes as the box around it.
    pub fn visit(&self, layer: LayerId, window: Rect, visit: impl FnMut(Shape)) {
        self.visit_except(layer, window, None, visit);
    }

    /// The greatest width for which any one shape on `layer` counts in a spacing table.
    pub fn widest(&self, layer: LayerId) -> Dbu {
        self.layers[layer.index()].widest
    }

    /// The greatest spacing that any shape on `layer` asks for itself.
    pub fn largest_margin(&self, layer: LayerId) -> Dbu {
        self.layers[layer.index()].largest_margin
    }

    /// As [`Self::visit`], but leaves out the shapes of the cell `except`.
    pub fn visit_except(
        &self,
        layer: LayerId,
        window: Rect,
        except: Option<InstanceId>,
        mut visit: impl FnMut(Shape),
    ) {
        self.visit_rects_except(layer, window, except, &mut visit);
        self.visit_slants(layer, window, |slant| visit(slant.cover()));
    }

    /// As [`Self::visit`], but without the slants.
    pub fn visit_rects(&self, layer: LayerId, window: Rect, visit: impl FnMut(Shape)) {
        self.visit_rects_except(layer, window, None, visit);
    }

    /// As [`Self::visit_rects`], but without the shapes of cells.
    pub fn visit_loose(&self, layer: LayerId, window: Rect, mut visit: impl FnMut(Shape)) {
        let loose = &self.layers[layer.index()].loose;
        loose.locate_in_envelope_intersecting(&envelope(window)).for_each(|it| visit(it.data));
    }

    /// Visits the slants whose boxes touch `window`.
    pub fn visit_slants(&self, layer: LayerId, window: Rect, mut visit: impl FnMut(&Slant)) {
        let slants = &self.layers[layer.index()].slants;
        if slants.size() > 0 {
            slants
                .locate_in_envelope_intersecting(&envelope(window))
                .for_each(|it| visit(&it.data));
        }
    }

    pub fn visit_rects_except(
        &self,
        layer: LayerId,
        window: Rect,
        except: Option<InstanceId>,
        mut visit: impl FnMut(Shape),
    ) {
        let index = &self.layers[layer.index()];
        let envelope = envelope(window);
        self.visit_loose(layer, window, &mut visit);
        let instances = index.instances.locate_in_envelope_intersecting(&envelope);
        for found in instances.filter(|found| Some(found.data) != except) {
            let (id, instance) = (found.data, &self.design.instances[found.data]);
            let local = instance.transform.inverse().rect(window);
            index.masters[instance.master.index()].visit(local, |shape| {
                let owner = shape.pin.map_or(Owner::Obstruction(id), |pin| instance.owner(id, pin));
                let rect = instance.transform.rect(shape.rect);
                visit(Shape { layer, rect, owner, margin: shape.margin, fixed: true });
            });
        }
    }
}

impl LayerIndex {
    fn new(design: &Design, layer: LayerId, loose: Vec<Entry<Shape>>) -> LayerIndex {
        let masters: Vec<_> = design.masters.iter().map(|(_, m)| cell_shapes(m, layer)).collect();
        let bounds: Vec<_> =
            masters.iter().map(|shapes| Rect::around(shapes.iter().map(|s| s.rect))).collect();
        let instances = design.instances.iter().filter_map(|(id, instance)| {
            Some(entry(instance.transform.rect(bounds[instance.master.index()]?), id))
        });
        let instances = RTree::bulk_load(instances.collect());
        let slants = || design.slants.iter().filter(|slant| slant.layer == layer);
        let in_cells = masters.iter().flatten().map(|shape| (shape.rect, shape.margin));
        let (mut widest, mut largest_margin) = (0, 0);
        let placed = loose.iter().map(|entry| entry.data).chain(slants().map(Slant::cover));
        for (rect, margin) in in_cells.chain(placed.map(|shape| (shape.rect, shape.margin))) {
            widest = widest.max(margin.width_of(rect));
            largest_margin = largest_margin.max(margin.spacing());
        }
        let slants = slants().map(|slant| entry(slant.quad.bounds(), *slant));
        let slants = RTree::bulk_load(slants.collect());
        let masters = masters.into_iter().map(CellShapes::new).collect();
        let loose = RTree::bulk_load(loose);
        LayerIndex { masters, instances, loose, slants, widest, largest_margin }
    }
}

impl CellShapes {
    fn new(list: Vec<CellShape>) -> CellShapes {
        let entries = || list.iter().zip(0..).map(|(shape, at)| entry(shape.rect, at)).collect();
        CellShapes { tree: (list.len() > FEW_SHAPES).then(|| RTree::bulk_load(entries())), list }
    }

    #[inline]
    fn visit(&self, window: Rect, mut visit: impl FnMut(&CellShape)) {
        match &self.tree {
            Some(tree) => tree
                .locate_in_envelope_intersecting(&envelope(window))
                .for_each(|found| visit(&self.list[found.data as usize])),
            None => self.list.iter().filter(|shape| shape.rect.touches(window)).for_each(visit),
        }
    }
}

fn cell_shapes(master: &Master, layer: LayerId) -> Vec<CellShape> {
    let pins = master.pins.values().enumerate().flat_map(|(pin, shapes)| {
        shapes.parts.iter().flatten().map(move |shape| (*shape, Some(pin as u16), Margin::Drawn))
    });
    let obstructions = master.obstructions.iter().map(|&(shape, margin)| (shape, None, margin));
    let on_layer = pins.chain(obstructions).filter(|(shape, ..)| shape.layer == layer);
    on_layer.map(|(shape, pin, margin)| CellShape { rect: shape.rect, pin, margin }).collect()
}

fn loose_shapes(design: &Design, mut visit: impl FnMut(Shape)) {
    design.obstacles.iter().chain(&design.halos).copied().for_each(&mut visit);
    for (id, port) in design.ports.iter() {
        let (owner, margin) = (port.net.map_or(Owner::Port(id), Owner::Net), Margin::Drawn);
        for shape in &port.shapes {
            visit(Shape { layer: shape.layer, rect: shape.rect, owner, margin, fixed: true });
        }
    }
    for (id, net) in design.nets.iter() {
        let owner = Owner::Net(id);
        for (shape, margin) in net.immovable().into_iter().flat_map(|it| it.rects(&design.tech)) {
            visit(Shape { layer: shape.layer, rect: shape.rect, owner, margin, fixed: true });
        }
    }
}

fn corners(rect: Rect) -> ([f64; 2], [f64; 2]) {
    ([rect.lo.x.into(), rect.lo.y.into()], [rect.hi.x.into(), rect.hi.y.into()])
}

fn envelope(rect: Rect) -> AABB<[f64; 2]> {
    let (lo, hi) = corners(rect);
    AABB::from_corners(lo, hi)
}

fn entry<T>(rect: Rect, data: T) -> Entry<T> {
    let (lo, hi) = corners(rect);
    GeomWithData::new(Rectangle::from_corners(lo, hi), data)
}
