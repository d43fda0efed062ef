//! The most that an input may hold. Each bound lies above what real chips need, and keeps a slip
//! of the pen from filling memory. `docs/formats.md` lists them.

/// The bytes of one file, after unpacking.
pub const FILE_BYTES: u64 = 1 << 35;
/// How many times its own size a gzip file may unpack to, beyond [`FREE_UNPACKED_BYTES`].
pub const UNPACKING_RATIO: u64 = 200;
/// What any gzip file may unpack to.
pub const FREE_UNPACKED_BYTES: u64 = 1 << 26;
/// The database units in a micron.
pub const UNITS: u64 = 1_000_000;
/// A coordinate or length in database units. Sums of a few such values still fit an `i32`.
pub const COORDINATE: i64 = 1 << 28;
/// Routing and cut layers together.
pub const LAYERS: u8 = u8::MAX;
/// Non-default rules.
pub const RULES: u16 = u16::MAX;
/// The tracks of a layer in one direction, and its pitches across the die.
pub const TRACKS: usize = 1 << 21;
/// The tracks of a layer within the width of its wire, on average.
pub const TRACKS_PER_WIDTH: usize = 16;
/// The most tracks of any layer along x, times the most along y.
pub const CROSSINGS: u64 = 1 << 36;
/// The pins of one cell.
pub const CELL_PINS: u16 = u16::MAX;
/// The pins of one signal net.
pub const NET_PINS: usize = 1 << 20;
/// The corners of one polygon.
pub const POLYGON_CORNERS: usize = 1 << 14;
/// A count that something is repeated by, and the members of one array.
pub const COUNT: u32 = 1 << 22;
/// The rectangles that all arrays of a design stand for. A via in a net counts as one.
pub const ARRAY_RECTS: usize = 1 << 24;
/// The rectangles of all placed cells and vias.
pub const PLACED_RECTS: usize = 1 << 30;
/// The tiles of a grid problem, on all layers together.
pub const GRID_TILES: u32 = 1 << 26;
/// The columns or rows of a grid problem.
pub const GRID_LINES: u32 = 1 << 15;
/// The layers of a grid or bus problem.
pub const GRID_LAYERS: u32 = 32;
/// The bits of one bus in a bus problem.
pub const BUS_BITS: u32 = 1 << 12;
/// The pins of one such bit.
pub const BIT_PINS: u32 = 64;
/// The wires and vias of one such bit.
pub const BIT_STEPS: u32 = 1 << 12;
/// How far a design rule looks from a shape, in microns. Beyond it, every shape of a small block
/// would be too near to every other.
pub const RULE_MICRONS: u32 = 50;
/// The same in widths of the narrowest wire, if that is more.
pub const RULE_WIDTHS: u32 = 500;
/// The copies in routed wiring of a via that is larger than the die and than [`RULE_MICRONS`].
pub const HUGE_VIAS: usize = 32;
