//! One ant from each sink. They walk in turn, each to the trails of those before it, so that no ant
//! is ever stuck and the trails are always a tree.

use fastrand::Rng;
use rustc_hash::FxHashMap;

use super::memory::Memory;
use crate::reach::trees::{Field, Flood, Forest};
use crate::steiner::Step;

/// How steeply a nearer ant is preferred as the next to walk.
const ORDER: i32 = 3;
/// How steeply a cheaper end is preferred: the β of the method.
const SIGHT: i32 = 4;
/// How strongly a mate that is still waiting draws a trail towards itself.
const PULL: f64 = 2.0;

/// The field, and the way round the obstacles from each pin to each vertex.
pub struct Land<'a> {
    field: &'a Field,
    distances: Vec<Vec<i64>>,
}

impl<'a> Land<'a> {
    /// The error is the number of a pin that is walled in.
    pub fn new(field: &'a Field) -> Result<Self, usize> {
        let bare = Forest::bare(field);
        let from = |&pin: &usize| {
            let mut distances = vec![i64::MAX; field.grid.vertices()];
            let mut flood = Flood::new(&bare, &[pin]);
            distances[pin] = 0;
            while let Some(label) = flood.next(|_| true) {
                distances[label.vertex] = label.length;
            }
            distances
        };
        let distances = Vec::from_iter(field.pins.iter().map(from));
        let reached =
            |pin: &usize| field.pins.iter().filter(|&&at| distances[*pin][at] < i64::MAX).count();
        match (0..field.pins.len()).min_by_key(reached).filter(|it| reached(it) < field.pins.len())
        {
            Some(pin) => Err(pin),
            None => Ok(Land { field, distances }),
        }
    }
}

/// A vertex on a trail.
#[derive(Clone, Copy)]
struct Mark {
    vertex: usize,
    /// The wire from the driver.
    path: i64,
    /// The pin of the ant that made it.
    ant: usize,
}

pub struct Group<'a> {
    land: &'a Land<'a>,
    memory: &'a Memory,
    pub forest: Forest<'a>,
    marks: Vec<Mark>,
    /// The place in `marks` of each vertex there.
    marked: FxHashMap<usize, usize>,
    /// The ants that are yet to walk, each with its distance from the trails.
    waiting: Vec<(usize, i64)>,
}

impl<'a> Group<'a> {
    pub fn new(land: &'a Land<'a>, memory: &'a Memory) -> Self {
        let (field, (marks, marked)) = (land.field, Default::default());
        let waiting = (1..field.pins.len()).map(|ant| (ant, i64::MAX)).collect();
        let mut group = Group { land, memory, forest: Forest::new(field), marks, marked, waiting };
        group.mark(Mark { vertex: field.pins[0], path: 0, ant: 0 });
        group
    }

    /// Lets one more ant walk, if any is waiting. Returns its pin and where its trail ends.
    pub fn send_next(&mut self, random: &mut Rng) -> Option<(usize, usize)> {
        let nearest = self.waiting.iter().map(|it| it.1).min()? as f64;
        let weight = |&(_, gap): &(usize, i64)| (nearest / gap as f64).powi(ORDER);
        let (ant, gap) = draw(random, self.waiting.iter().copied(), weight)?;
        let end = self.choose_end(ant, gap, random)?;
        let trail = self.trail(ant, end, random);
        self.forest.toggle(&trail);
        let end = trail.first()?.from;
        let mut path = self.marks[self.marked[&end]].path;
        for step in trail {
            path += step.length;
            self.mark(Mark { vertex: step.to, path, ant });
        }
        Some((ant, end))
    }

    /// With no synergy an ant minds its whole way to the driver. With all, it minds only its own wire.
    fn choose_end(&self, ant: usize, gap: i64, random: &mut Rng) -> Option<usize> {
        let cost = |mark: &Mark| {
            let shared = (1.0 - self.memory.synergy(ant, mark.ant)) * mark.path as f64;
            self.land.distances[ant][mark.vertex] as f64 + shared
        };
        let least = self.marks.iter().map(cost).fold(f64::INFINITY, f64::min);
        let weight = |mark: &&Mark| {
            let sight = (1.0 + (cost(mark) - least) / gap as f64).powi(-SIGHT);
            sight * self.memory.scent_of_end(ant, mark.vertex)
        };
        draw(random, self.marks.iter(), weight).map(|mark| mark.vertex)
    }

    /// One of the shortest ways from `end` to the ant's pin, from where it last leaves the trails.
    fn trail(&self, ant: usize, end: usize, random: &mut Rng) -> Vec<Step> {
        let (distances, mut trail, mut at) = (&self.land.distances[ant], Vec::new(), end);
        let is_onward = |step: &Step| {
            !self.land.field.covers(*step)
                && distances[step.to] == distances[step.from] - step.length
        };
        let weight = |step: &Step| self.memory.scent_of_step(*step) * self.pull(ant, *step);
        while let Some(step) =
            draw(random, self.land.field.grid.steps(at).filter(is_onward), weight)
        {
            match self.marked.contains_key(&step.to) {
                true => trail.clear(),
                false => trail.push(step),
            }
            at = step.to;
        }
        trail
    }

    /// The synergy term: a product over the waiting mates, of which those count most that the step
    /// would bring nearer to the trails than they are.
    fn pull(&self, ant: usize, step: Step) -> f64 {
        let mates = self.waiting.iter().filter(|&&(mate, _)| mate != ant);
        let factors = mates.map(|&(mate, gap)| {
            let [from, to] = [step.from, step.to].map(|at| self.land.distances[mate][at]);
            let closeness = (gap as f64 / from.max(1) as f64).min(1.0).powi(4);
            if to < from { 1.0 + PULL * self.memory.synergy(ant, mate) * closeness } else { 1.0 }
        });
        factors.product()
    }

    fn mark(&mut self, mark: Mark) {
        self.marked.insert(mark.vertex, self.marks.len());
        self.marks.push(mark);
        self.waiting.retain_mut(|(ant, gap)| {
            *gap = self.land.distances[*ant][mark.vertex].min(*gap);
            *gap > 0
        });
    }
}

/// One of `items`, each as likely as its weight makes it.
fn draw<T>(
    random: &mut Rng,
    items: impl Iterator<Item = T>,
    weight: impl Fn(&T) -> f64,
) -> Option<T> {
    let mut total = 0.0;
    items.fold(None, |chosen, item| {
        let own = weight(&item);
        total += own;
        if random.f64() * total <= own { Some(item) } else { chosen }
    })
}
