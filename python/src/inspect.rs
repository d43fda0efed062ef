//! The calls that only read a design.

use std::path::PathBuf;

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use ripup::{CheckOptions, CheckReport, Contest, RcTable, View, ViewOptions};
use serde_json::json;

use crate::design::{Design, Guides, Rc};
use crate::task::Threads;

#[pyclass(frozen, module = "ripup._native")]
pub struct Check(pub CheckReport);

#[pymethods]
impl Check {
    fn to_text(&self) -> String {
        self.0.to_text()
    }

    fn to_json(&self) -> String {
        self.0.to_json()
    }

    fn to_openroad(&self) -> String {
        self.0.to_openroad()
    }

    fn to_lyrdb(&self) -> String {
        self.0.to_lyrdb()
    }
}

#[pyfunction]
pub fn check(
    py: Python,
    design: &Design,
    antenna: bool,
    antenna_margin: f64,
    density: bool,
    macro_reach: Option<f64>,
    threads: Threads,
) -> PyResult<Check> {
    let mut options = CheckOptions::default();
    (options.antenna, options.antenna_margin, options.density) = (antenna, antenna_margin, density);
    options.macro_reach = macro_reach;
    design.read(py, threads, move |design| Ok(Check(ripup::check(design, &options))))
}

#[pyfunction]
pub fn score(
    py: Python,
    design: &Design,
    contest: &str,
    guides: Option<&Guides>,
    threads: Threads,
) -> PyResult<String> {
    let contest = match contest {
        "ispd18" => Contest::Ispd18,
        "ispd19" => Contest::Ispd19,
        other => {
            return Err(PyValueError::new_err(format!("contest is ispd18 or ispd19, not {other}")));
        }
    };
    let guides = design.own(guides)?;
    design.read(py, threads, move |design| {
        Ok(ripup::score(design, guides.as_deref(), contest).to_json())
    })
}

#[pyfunction]
pub fn extract(
    py: Python,
    design: &Design,
    output: PathBuf,
    rc: Rc,
    threads: Threads,
) -> PyResult<String> {
    design.read(py, threads, move |design| {
        let rc = rc.load(design)?.unwrap_or_else(|| RcTable::from_lef(design));
        let parasitics = ripup::extract(design, &rc);
        parasitics.write_spef(output)?;
        let (open, assumed) = (parasitics.open_nets(), rc.assumed_layers());
        Ok(json!({ "open_nets": open, "assumed_layers": assumed, "warnings": rc.warnings() })
            .to_string())
    })
}

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct Sight {
    as_svg: bool,
    nets: Vec<String>,
    window: Option<[f64; 4]>,
    antenna: bool,
}

#[pyfunction]
pub fn view(
    py: Python,
    design: &Design,
    guides: Option<&Guides>,
    sight: Sight,
    threads: Threads,
) -> PyResult<String> {
    let guides = design.own(guides)?;
    design.read(py, threads, move |design| {
        let (mut rules, mut options) = (CheckOptions::default(), ViewOptions::default());
        rules.antenna = sight.antenna;
        (options.guides, options.nets, options.window) =
            (guides.as_deref(), &sight.nets, sight.window);
        let check = ripup::check(design, &rules);
        let view = View::new(design, &check, &options)?;
        Ok(if sight.as_svg { view.to_svg() } else { view.to_html() })
    })
}
