//! `ripup ports`.

use std::path::{Path, PathBuf};
use std::time::Instant;

use clap::Args;
use miette::Result;
use ripup::PortOptions;

use super::design::{DesignArgs, load};
use super::layers::WireLayersArgs;
use super::outputs::{output_path, refuse_among};
use super::terminal::Terminal;
use super::values::layer_range;
use super::verdict::Verdict;

pub const EXAMPLES: &str = "\
Examples:
  ripup ports --lef tech.lef --lef soft.lef --def top.def --block CORE --output core.lef
  ripup ports --lef tech.lef --lef soft.lef --def top.def --block CORE --inside core.def --output core.lef";

#[derive(Args)]
pub struct PortsArgs {
    #[command(flatten)]
    design: DesignArgs,
    /// The LEF macro whose signal pins are to be placed
    #[arg(long, value_name = "MASTER")]
    block: String,
    /// The placed DEF of the block itself, so that the wiring within it counts too
    #[arg(long, value_name = "FILE")]
    inside: Option<PathBuf>,
    #[command(flatten)]
    range: WireLayersArgs,
    /// The same for the ports [default: those for wires]
    #[arg(long, value_name = "LOW:HIGH", value_parser = layer_range)]
    port_layers: Option<(String, String)>,
    /// Where to write the block's LEF file with the new ports
    #[arg(long, value_name = "FILE", value_parser = output_path())]
    output: PathBuf,
    /// Where to write the block's DEF with the new ports [default: the output, with .pins.def for .lef]
    #[arg(long, value_name = "FILE", value_parser = output_path())]
    template: Option<PathBuf>,
}

pub fn ports(args: &PortsArgs, terminal: &Terminal) -> Result<Verdict> {
    let start = Instant::now();
    let template = args.template.clone().unwrap_or_else(|| args.output.with_extension("pins.def"));
    let others = args.design.lef.iter().chain([&args.design.def, &args.output]).chain(&args.inside);
    refuse_among(&template, "template", others.map(PathBuf::as_path))?;
    terminal.busy("assigning ports");
    let mut design = load(&args.design, terminal)?;
    let mut options = PortOptions::default();
    options.layers = args.range.layers.clone();
    options.port_layers = args.port_layers.clone();
    options.inside = args.inside.clone();
    let found = ripup::assign_ports(&mut design, &args.block, &options)?;
    found.write_template(&template)?;
    found.write_lef(&args.output)?;
    found.warnings.iter().for_each(|warning| terminal.warn(warning));
    for port in found.ports.iter().filter(|_| terminal.is_verbose()) {
        let [left, bottom, right, top] = port.rect;
        terminal.note(format_args!(
            "{} on {} at ({left}, {bottom}) ({right}, {top})",
            port.pin, port.layer
        ));
    }
    let [lef, def] = [&args.output, &template].map(|it| Path::display(it));
    terminal.note(format_args!(
        "wrote {lef} and {def} in {:.2} s; ports: {}, copies: {}",
        start.elapsed().as_secs_f64(),
        found.ports.len(),
        found.copies
    ));
    Ok(Verdict::Clean)
}
