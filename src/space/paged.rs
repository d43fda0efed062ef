use std::sync::OnceLock;

const BLOCK: usize = 16;

type Block<T> = Box<[OnceLock<T>]>;

/// A two-dimensional table that takes memory only where it is used.
pub struct Paged<T> {
    blocks: Vec<OnceLock<Block<T>>>,
    blocks_per_row: usize,
}

impl<T> Paged<T> {
    pub fn new(columns: usize, rows: usize) -> Self {
        let blocks_per_row = columns.div_ceil(BLOCK);
        let blocks = (0..blocks_per_row * rows.div_ceil(BLOCK)).map(|_| OnceLock::new());
        Paged { blocks: blocks.collect(), blocks_per_row }
    }

    #[inline]
    pub fn get(&self, column: usize, row: usize) -> Option<&T> {
        let (block, slot) = self.locate(column, row);
        block.get()?[slot].get()
    }

    #[inline]
    pub fn get_or_init(&self, column: usize, row: usize, make: impl FnOnce() -> T) -> &T {
        let (block, slot) = self.locate(column, row);
        let block = block.get_or_init(|| (0..BLOCK * BLOCK).map(|_| OnceLock::new()).collect());
        block[slot].get_or_init(make)
    }

    /// The entries that exist, a block at a time.
    pub fn blocks(&self) -> impl Iterator<Item = impl Iterator<Item = &T>> {
        self.blocks.iter().filter_map(|block| Some(block.get()?.iter().filter_map(OnceLock::get)))
    }

    #[inline]
    fn locate(&self, column: usize, row: usize) -> (&OnceLock<Block<T>>, usize) {
        let block = &self.blocks[row / BLOCK * self.blocks_per_row + column / BLOCK];
        (block, row % BLOCK * BLOCK + column % BLOCK)
    }
}
