//! The compiled part of the Python package. It is thin: results cross as JSON, and the Python side
//! gives them their types.

mod design;
mod inspect;
mod parts;
mod routing;
mod task;

use pyo3::prelude::*;

// Loading and routing make many small allocations from several threads.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

#[pymodule]
mod _native {
    use std::ffi::OsString;
    use std::path::PathBuf;

    use pyo3::prelude::*;

    #[pymodule_export]
    use crate::design::{Design, Guides};
    #[pymodule_export]
    use crate::inspect::{Check, check, extract, score, view};
    #[pymodule_export]
    use crate::parts::{merge, split};
    #[pymodule_export]
    use crate::routing::{route, route_globally};

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");

    #[pyfunction]
    fn run_command(py: Python, words: Vec<OsString>) -> u8 {
        py.detach(|| ripup::run_command(words))
    }

    #[pyfunction]
    fn write_atomically(py: Python, path: PathBuf, data: &[u8]) -> PyResult<()> {
        let written = py.detach(|| ripup::write_atomically(&path, |out| out.write_all(data)));
        written.map_err(crate::task::exception)
    }
}
