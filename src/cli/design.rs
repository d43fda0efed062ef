//! `--lef` and `--def`.

use std::mem::ManuallyDrop;
use std::path::PathBuf;

use clap::Args;
use miette::Result;
use ripup::Design;

use super::terminal::Terminal;

#[derive(Args)]
pub struct DesignArgs {
    /// A LEF file; repeat for several, in any order
    #[arg(long, required = true, value_name = "FILE")]
    pub lef: Vec<PathBuf>,
    /// The design
    #[arg(long, value_name = "FILE")]
    pub def: PathBuf,
}

/// The design is never freed: the process is about to end, and freeing a large one takes long.
pub fn load(args: &DesignArgs, terminal: &Terminal) -> Result<ManuallyDrop<Design>> {
    let design = Design::load(&args.lef, &args.def)?;
    design.warnings().iter().for_each(|warning| terminal.warn(warning));
    Ok(ManuallyDrop::new(design))
}
