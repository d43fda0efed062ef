//! `ripup split`.

use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::time::Instant;

use clap::{ArgGroup, Args};
use miette::Result;
use ripup::{PartSize, SplitOptions, SplitReport};

use super::design::{DesignArgs, load};
use super::layers::WireLayersArgs;
use super::terminal::Terminal;
use super::verdict::Verdict;

pub const EXAMPLES: &str = "\
Example:
  ripup split --lef tech.lef --def placed.def --parts 9 --output parts
  for part in parts/*; do
    ripup route --lef tech.lef --def $part/placed.def --guide $part/route.guide --output $part/routed.def
  done
  ripup merge --lef tech.lef --def placed.def --parts parts --output routed.def";

#[derive(Args)]
#[command(group(ArgGroup::new("size").required(true)))]
pub struct SplitArgs {
    #[command(flatten)]
    design: DesignArgs,
    #[command(flatten)]
    range: WireLayersArgs,
    /// How many parts to make
    #[arg(long, value_name = "N", group = "size")]
    parts: Option<NonZeroUsize>,
    /// Make one part for each so many nets
    #[arg(long, value_name = "N", group = "size")]
    part_nets: Option<NonZeroUsize>,
    /// Where to write a folder for each part
    #[arg(long, value_name = "FOLDER")]
    output: PathBuf,
}

pub fn split(args: &SplitArgs, terminal: &Terminal) -> Result<Verdict> {
    let start = Instant::now();
    terminal.busy("splitting");
    let mut design = load(&args.design, terminal)?;
    let size = args.parts.map(PartSize::Count).or(args.part_nets.map(PartSize::Nets));
    let mut options = SplitOptions::default();
    options.layers = args.range.layers.clone();
    let SplitReport { parts, crossings, left_to_merge, warnings, .. } =
        ripup::split(&mut design, size.expect("clap requires a size"), &args.output, &options)?;
    warnings.iter().for_each(|warning| terminal.warn(warning));
    for part in parts.iter().filter(|_| terminal.is_verbose()) {
        let [left, bottom, right, top] = part.rect;
        terminal.note(format_args!(
            "{}: {} nets in ({left}, {bottom}) ({right}, {top})",
            part.name, part.nets
        ));
    }
    let (largest, seconds) =
        (parts.iter().map(|it| it.nets).max().unwrap_or(0), start.elapsed().as_secs_f64());
    terminal.note(format_args!(
        "{crossings} crossings have a track, and {left_to_merge} are left to the merge"
    ));
    terminal.note(format_args!(
        "wrote {} parts of up to {largest} nets in {seconds:.2} s",
        parts.len()
    ));
    Ok(Verdict::Clean)
}
