//! Splitting a design into parts, and merging them.

use std::num::NonZeroUsize;
use std::path::PathBuf;

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use ripup::{PartSize, RouteOptions, SplitOptions, SplitReport};
use serde_json::json;

use crate::design::Design;
use crate::inspect::Check;
use crate::routing::{Antennas, Layers, result};
use crate::task::{Threads, follow};

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct Size {
    parts: Option<NonZeroUsize>,
    part_nets: Option<NonZeroUsize>,
}

#[pyfunction]
pub fn split(
    py: Python,
    design: &Design,
    folder: PathBuf,
    size: Size,
    layers: Layers,
    threads: Threads,
) -> PyResult<String> {
    let size = size.parts.map(PartSize::Count).xor(size.part_nets.map(PartSize::Nets));
    let size = size.ok_or_else(|| PyValueError::new_err("give either parts or part_nets"))?;
    let shared = design.shared.clone();
    follow(py, threads, None, move |link| {
        let mut options = SplitOptions::default();
        (options.layers, options.cancel) = (layers, Some(link.cancel));
        let SplitReport { parts, crossings, left_to_merge, warnings, .. } =
            ripup::split(&mut shared.write(), size, folder, &options)?;
        let figures = json!({
            "parts": parts,
            "crossings": crossings,
            "left_to_merge": left_to_merge,
            "warnings": warnings,
        });
        Ok(figures.to_string())
    })
}

#[pyfunction]
pub fn merge(
    py: Python,
    design: &Design,
    folder: PathBuf,
    layers: Layers,
    antennas: Antennas,
    threads: Threads,
    listener: Option<Bound<PyAny>>,
) -> PyResult<(Check, String)> {
    let shared = design.shared.clone();
    follow(py, threads, listener, move |link| {
        let mut options = RouteOptions::default();
        antennas.set(&mut options);
        (options.layers, options.cancel, options.progress) =
            (layers, Some(link.cancel), link.progress);
        ripup::merge(&mut shared.write(), folder, &options).map(result)
    })
}
