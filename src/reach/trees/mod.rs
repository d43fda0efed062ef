//! Short trees in which no connected piece over obstacles is longer than a reach.

mod field;
mod flood;
mod forest;
mod improve;
pub mod spanning;
#[cfg(test)]
mod tests;

pub use field::Field;
pub use flood::Flood;
pub use forest::Forest;

use crate::steiner::Tree;

/// A tree of straight edges on the field's pins, or else the number of a pin that is walled in.
///
/// Among rectangles that lie apart, with no pin inside, it is at most twice as long as the shortest.
pub fn length_limited(field: &Field) -> Result<Tree, usize> {
    let mut forest = spanning::forest(field);
    improve::join(&mut forest, &field.pins, i64::MAX, &mut Vec::new())
        .map_err(|part| field.pins.iter().position(|pin| part.contains(pin)).unwrap_or(0))?;
    improve::improve(&mut forest);
    Ok(forest.tree())
}
