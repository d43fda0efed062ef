//! The min-cost flow from the pieces on one edge of the plane to its layers.

/// The layer of each piece at the least sum of `costs[piece][layer]`, with at most `slots[layer]`
/// pieces on a layer; none if they do not fit.
///
/// Each piece in turn enters by a shortest augmenting path, which moves others from layer to layer.
pub fn cheapest(costs: &[Vec<f32>], slots: &[usize]) -> Option<Vec<usize>> {
    // Whole numbers, so that rounding cannot make a cycle of moves look like a gain.
    let cost = |piece: usize, layer: usize| {
        let cost = costs[piece][layer];
        cost.is_finite().then(|| (cost.min(1e15) * 16.0) as i64)
    };
    let (mut chosen, mut free) = (Vec::<usize>::new(), slots.to_vec());
    for new in 0..costs.len() {
        // By layer: the cost of bringing one more piece there, and that piece.
        let mut ways: Vec<_> = (0..slots.len()).map(|to| Some((cost(new, to)?, new))).collect();
        for _ in 1..slots.len() {
            for (piece, &from) in chosen.iter().enumerate() {
                let Some(((way, _), now)) = ways[from].zip(cost(piece, from)) else { continue };
                for (to, best) in ways.iter_mut().enumerate() {
                    let offer = cost(piece, to).map(|then| (way + then - now, piece));
                    if offer.is_some_and(|offer| best.is_none_or(|best| offer.0 < best.0)) {
                        *best = offer;
                    }
                }
            }
        }
        let open = (0..slots.len()).filter(|&layer| free[layer] > 0 && ways[layer].is_some());
        let mut layer = open.min_by_key(|&layer| ways[layer])?;
        free[layer] -= 1;
        while let Some((_, piece)) = ways[layer].filter(|way| way.1 != new) {
            layer = std::mem::replace(&mut chosen[piece], layer);
        }
        chosen.push(layer);
    }
    Some(chosen)
}
