//! Lists without repeats, and without spare room.

/// Moves the items to a block of their own size. `shrink_to_fit` often frees nothing, because an
/// allocator leaves a block in place while it is at least half full.
pub fn compact<T>(items: &mut Vec<T>) {
    if items.len() < items.capacity() {
        let mut exact = Vec::with_capacity(items.len());
        exact.append(items);
        *items = exact;
    }
}

/// The items in order, each once.
pub fn distinct<T: Ord>(mut items: Vec<T>) -> Vec<T> {
    items.sort_unstable();
    items.dedup();
    items
}
