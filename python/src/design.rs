//! A design and its guides, shared between the interpreter and the work on them.

use std::path::PathBuf;
use std::sync::Arc;

use parking_lot::RwLock;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use ripup::{RcTable, RcUnits};

use crate::task::{Threads, run};

pub type Shared = Arc<RwLock<ripup::Design>>;

#[pyclass(frozen, module = "ripup._native")]
pub struct Design {
    pub shared: Shared,
    #[pyo3(get)]
    name: String,
    #[pyo3(get)]
    warnings: Vec<String>,
}

#[pyclass(frozen, module = "ripup._native")]
pub struct Guides {
    /// Guides go by the numbers of its nets.
    pub design: Shared,
    pub guides: Arc<ripup::Guides>,
}

/// Columns of names, and columns of microns.
type Table<const NAMES: usize, const LENGTHS: usize> = ([Vec<String>; NAMES], [Vec<f64>; LENGTHS]);

#[pymethods]
impl Design {
    #[new]
    fn load(py: Python, lefs: Vec<PathBuf>, def: PathBuf, threads: Threads) -> PyResult<Design> {
        let design = run(py, threads, move || ripup::Design::load(&lefs, def))?;
        let (name, warnings) = (design.name().to_owned(), design.warnings().to_vec());
        Ok(Design { shared: Arc::new(RwLock::new(design)), name, warnings })
    }

    fn write_def(&self, py: Python, path: PathBuf) -> PyResult<()> {
        self.read(py, None, |design| design.write_def(path))
    }

    fn wires(&self, py: Python) -> PyResult<Table<2, 5>> {
        self.read(py, None, |design| {
            Ok(table(design.wires().map(|wire| {
                let [[x1, y1], [x2, y2]] = wire.ends;
                ([wire.net, wire.layer], [x1, y1, x2, y2, wire.width])
            })))
        })
    }

    fn vias(&self, py: Python) -> PyResult<Table<4, 2>> {
        self.read(py, None, |design| {
            Ok(table(
                design.vias().map(|it| ([it.net, it.name, it.layers[0], it.layers[1]], it.at)),
            ))
        })
    }
}

impl Design {
    pub fn read<T: Send + 'static>(
        &self,
        py: Python,
        threads: Threads,
        work: impl FnOnce(&ripup::Design) -> Result<T, ripup::Error> + Send + 'static,
    ) -> PyResult<T> {
        let shared = self.shared.clone();
        run(py, threads, move || work(&shared.read()))
    }

    pub fn own(&self, guides: Option<&Guides>) -> PyResult<Option<Arc<ripup::Guides>>> {
        match guides {
            Some(it) if !Arc::ptr_eq(&it.design, &self.shared) => Err(PyValueError::new_err(
                "the guides belong to another design; write them, and give their path",
            )),
            guides => Ok(guides.map(|it| it.guides.clone())),
        }
    }
}

#[pymethods]
impl Guides {
    #[new]
    fn load(py: Python, path: PathBuf, design: &Design) -> PyResult<Guides> {
        let guides = design.read(py, None, |design| ripup::Guides::load(path, design))?;
        Ok(Guides { design: design.shared.clone(), guides: Arc::new(guides) })
    }

    fn write(&self, py: Python, path: PathBuf) -> PyResult<()> {
        let (design, guides) = (self.design.clone(), self.guides.clone());
        run(py, None, move || guides.write(path, &design.read()))
    }
}

/// A file of resistances and capacitances, and its units.
#[derive(FromPyObject)]
pub struct Rc(Option<PathBuf>, #[pyo3(from_py_with = units)] RcUnits);

fn units(text: &Bound<PyAny>) -> PyResult<RcUnits> {
    text.extract::<String>()?
        .parse()
        .map_err(|error| PyValueError::new_err(format!("rc_units: {error}")))
}

impl Rc {
    pub fn load(&self, design: &ripup::Design) -> Result<Option<RcTable>, ripup::Error> {
        self.0.as_ref().map(|path| RcTable::load_in(path, design, self.1)).transpose()
    }
}

fn table<'a, const NAMES: usize, const LENGTHS: usize>(
    rows: impl Iterator<Item = ([&'a str; NAMES], [f64; LENGTHS])>,
) -> Table<NAMES, LENGTHS> {
    let mut table = ([const { Vec::new() }; NAMES], [const { Vec::new() }; LENGTHS]);
    for (names, lengths) in rows {
        table.0.iter_mut().zip(names).for_each(|(column, name)| column.push(name.to_owned()));
        table.1.iter_mut().zip(lengths).for_each(|(column, length)| column.push(length));
    }
    table
}
