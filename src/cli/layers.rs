//! `--layers` and `--clock-layers`.

use clap::Args;

use super::values::layer_range;

#[derive(Args)]
pub struct WireLayersArgs {
    /// The lowest and the highest layer for signal wires [default: all]
    #[arg(long, value_name = "LOW:HIGH", value_parser = layer_range)]
    pub layers: Option<(String, String)>,
}

#[derive(Args)]
pub struct LayersArgs {
    #[command(flatten)]
    pub wires: WireLayersArgs,
    /// The same for clock nets that feed only buffers and gates
    #[arg(long, value_name = "LOW:HIGH", value_parser = layer_range)]
    pub clock_layers: Option<(String, String)>,
}
