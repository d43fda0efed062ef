use super::capacity::Capacities;
use super::tiling::each;
use super::{Plan, Tiling};
use crate::access::Access;
use crate::base::Halt;
use crate::bench::fixture;
use crate::design::{LayerRect, Wire, Wiring};
use crate::geom::{Point, Rect};
use crate::global::tile::{Edge, Tile};
use crate::global::tuning::Budget;
use crate::search::Costs;
use crate::space::{FixedShapes, Node};

#[test]
fn capacity_follows_the_passable_tracks_and_falls_with_kept_wiring() {
    let design = fixture::demo();
    let fixed = FixedShapes::new(&design);
    let (space, tiling) = (fixture::space(&design, &fixed), Tiling::regular(&design));
    let capacities = Capacities::new(&space, &tiling, &[0.0; 5]);
    let mut blocked = 0;
    for (index, level) in space.grid.levels.iter().enumerate() {
        for from in each(tiling.all().grown(-1)) {
            let area = tiling.step_area(from, level.axis);
            let is_passable = |&track: &usize| {
                let node = |stop: usize| Node {
                    level: index as u8,
                    track: track as u32,
                    stop: stop as u32,
                };
                let mut stops = level.stops.steps_touching(area.span(level.axis));
                stops.all(|stop| space.is_passable(0, node(stop), node(stop + 1)))
            };
            let across = area.span(level.axis.other());
            let tracks = (0..level.tracks.len())
                .filter(|&t| (across.lo..across.hi).contains(&level.tracks[t]));
            let passable = tracks.clone().filter(is_passable).count();
            assert_eq!(
                capacities.free_tracks(Edge::step(Tile::at(from, index), level.axis)),
                passable
            );
            blocked += tracks.count() - passable;
        }
    }
    assert!(blocked > 0);

    let (level, from) = (&space.grid.levels[2], Point::new(3, 3));
    let (step, area) =
        (Edge::step(Tile::at(from, 2), level.axis), tiling.step_area(from, level.axis));
    let [a, b] = [area.lo, area.hi]
        .map(|end| Point::on(level.axis, end[level.axis], area.center()[level.axis.other()]));
    let before = capacities.of(step);
    let wires = vec![Wire::new(&design.tech, level.layer, a, b, None); 2];
    capacities.add_wiring(&Wiring { wires, ..Wiring::default() });
    assert_eq!(capacities.of(step), before - 2);
}

#[test]
fn a_rerouted_net_keeps_out_of_the_place_to_avoid() {
    let design = fixture::demo();
    let fixed = FixedShapes::new(&design);
    let (space, costs) =
        (fixture::space(&design, &fixed), Costs::contest(design.tech.score_pitch()));
    let nets =
        Vec::from_iter(design.nets.ids().filter(|&net| design.nets[net].terminals.len() > 1));
    let (access, none) =
        (Access::new(&space, &costs, &nets, true, &Halt::NEVER), Wiring::default());
    let mut plan = Plan::for_routing(&access, &nets, |_| &none, &[0.0; 5]).unwrap();
    plan.solve(Budget::BEFORE_DETAIL);
    let mut tried = 0;
    for &net in &nets {
        let guides = plan.guides(net);
        let is_clear = |place: &Rect| {
            let near = plan.tiling.area(plan.tiling.cover(*place));
            access.pins(net).iter().all(|pin| !pin.extent().touches(near))
        };
        let places = guides.iter().map(|guide| Rect::at(guide.rect.center() + Point::new(1, 1)));
        let Some(place) = places.into_iter().find(is_clear) else { continue };
        let other = plan.reroute(net, &[place]);
        let covers = |rect: Rect| other.iter().any(|guide: &LayerRect| guide.rect.touches(rect));
        assert!(!covers(place) && access.pins(net).iter().all(|pin| covers(pin.bounds)));
        assert_eq!(other, plan.reroute(net, &[place]));
        tried += 1;
    }
    assert!(tried > 10);
}
