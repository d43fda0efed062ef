//! The figures of the tree methods.

mod published;
mod searches;
mod side_by_side;

/// Tells of each figure: what it is, what was measured and what was published.
pub fn compare_trees(mut tell: impl FnMut(&str, String, &str)) {
    side_by_side::compare(&mut tell);
    published::compare(&mut tell);
    searches::compare(&mut tell);
}
