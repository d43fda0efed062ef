//! The ICCAD 2018 bus contest: buses on uneven tracks, all bits of a bus in one topology.

mod board;
mod check;
mod negotiate;
mod problem;
mod room;
mod search;
mod segment;
mod topology;

use std::io::{self, Write};
use std::path::Path;

use ripup_parsers::bus::{parse, parse_solution};

use crate::base::Error;
use crate::io::{Source, locate, write_atomically};
pub use check::BusProblemReport;
use problem::{Paths, Problem, Shape};

/// Routes a problem of the ICCAD 2018 bus contest, writes the solution in the contest's format,
/// and checks it. A bus that finds no room is left out.
pub fn route_bus_problem(
    problem: impl AsRef<Path>,
    output: impl AsRef<Path>,
) -> Result<BusProblemReport, Error> {
    let source = Source::read(problem.as_ref())?;
    let problem = Problem::new(&parse(&source.text).map_err(|error| locate(&error, [&source]))?);
    let solution = negotiate::route(&problem);
    write_atomically(output.as_ref(), |out| write(out, &problem, &solution))?;
    let mut report = check::check(&problem, &solution);
    if !report.failed.is_empty() {
        explain(&problem, &mut report.failed);
    }
    Ok(report)
}

/// Adds the cause where it lies in the problem.
fn explain(problem: &Problem, failed: &mut [(String, String)]) {
    for (bus, row) in problem.buses.iter().zip(negotiate::shut_in_rows(problem)) {
        if let (Some(row), Some((_, fault))) = (row, failed.iter_mut().find(|it| it.0 == bus.name))
        {
            let row = problem.place(row);
            *fault += &format!(
                "; no layer has a free, wide enough track for each pin in {row}, in order"
            );
        }
    }
}

/// Checks any solution of such a problem, from its geometry alone.
pub fn check_bus_solution(
    problem: impl AsRef<Path>,
    solution: impl AsRef<Path>,
) -> Result<BusProblemReport, Error> {
    let sources = [Source::read(problem.as_ref())?, Source::read(solution.as_ref())?];
    let located = |error| locate(&error, &sources);
    let syntax = parse(&sources[0].text).map_err(located)?;
    let problem = Problem::new(&syntax);
    let mut listed: Vec<Paths> =
        problem.buses.iter().map(|bus| vec![Vec::new(); bus.bits.len()]).collect();
    for path in parse_solution(&sources[1].text, &syntax).map_err(located)? {
        listed[path.bus][path.bit] = path.steps.iter().map(Shape::from).collect();
    }
    let in_pin_order = problem.buses.iter().zip(listed).map(|(bus, mut paths)| {
        bus.bits.iter().map(|bit| std::mem::take(&mut paths[bit.listed])).collect()
    });
    Ok(check::check(&problem, &in_pin_order.collect::<Vec<_>>()))
}

fn write(out: &mut dyn Write, problem: &Problem, solution: &[Paths]) -> io::Result<()> {
    for (bus, paths) in problem.buses.iter().zip(solution).filter(|it| !it.1.is_empty()) {
        let mut bits: Vec<_> = bus.bits.iter().zip(paths).collect();
        bits.sort_by_key(|(bit, _)| bit.listed);
        writeln!(out, "BUS {}", bus.name)?;
        for (bit, path) in bits {
            writeln!(out, "BIT {}\nPATH {}", bit.name, path.len())?;
            path.iter().try_for_each(|&step| writeln!(out, "{}", problem.place(step)))?;
            writeln!(out, "ENDPATH\nENDBIT")?;
        }
        writeln!(out, "ENDBUS")?;
    }
    Ok(())
}
