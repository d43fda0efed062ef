//! Each format, from its text to its syntax.

mod def;
mod grid;
mod guide;
mod lef;
mod rows;
