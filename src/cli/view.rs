//! `ripup view`, and the picture that `ripup route --report` writes.

use std::path::{Path, PathBuf};

use clap::Args;
use clap::builder::TypedValueParser;
use miette::Result;
use ripup::{CheckOptions, CheckReport, Design, Guides, View, ViewOptions};

use super::design::{DesignArgs, load};
use super::outputs::output_path;
use super::terminal::Terminal;
use super::verdict::Verdict;

pub const EXAMPLES: &str = "\
Examples:
  ripup view --lef tech.lef --def routed.def --guide route.guide --output chip.html
  ripup view --lef tech.lef --def routed.def --net clk --window 0,0,40,20 --output clk.svg";

#[derive(Args)]
pub struct ViewArgs {
    #[command(flatten)]
    pub design: DesignArgs,
    /// Route guides, shown for the nets that are lit
    #[arg(long, value_name = "FILE")]
    pub guide: Option<PathBuf>,
    /// Where to write the page (.html) or the picture (.svg)
    #[arg(long, value_name = "FILE", value_parser = picture_path())]
    pub output: PathBuf,
    /// Light these nets; * and ? are wild; repeatable
    #[arg(long, value_name = "NAME-OR-GLOB")]
    pub net: Vec<String>,
    /// The part to show, in microns [default: the lit nets, or else the die]
    #[arg(long, value_name = "LEFT,BOTTOM,RIGHT,TOP", value_parser = window)]
    #[arg(allow_hyphen_values = true)]
    pub window: Option<[f64; 4]>,
    /// Mark antenna violations too
    #[arg(long)]
    pub antenna: bool,
}

pub fn view(args: &ViewArgs, terminal: &Terminal) -> Result<Verdict> {
    let design = load(&args.design, terminal)?;
    let guides = args.guide.as_ref().map(|path| Guides::load(path, &design)).transpose()?;
    let mut options = CheckOptions::default();
    options.antenna = args.antenna;
    let check = ripup::check(&design, &options);
    let mut options = ViewOptions::default();
    options.guides = guides.as_ref();
    options.nets = &args.net;
    options.window = args.window;
    write_picture(&args.output, &design, &check, &options)?;
    Ok(Verdict::clean_if(check.is_clean()))
}

pub fn write_picture(
    path: &Path,
    design: &Design,
    check: &CheckReport,
    options: &ViewOptions,
) -> Result<()> {
    let view = View::new(design, check, options)?;
    let text = if form(path) == "svg" { view.to_svg() } else { view.to_html() };
    Ok(ripup::write_atomically(path, |out| out.write_all(text.as_bytes()))?)
}

/// An output whose name says which form to write.
pub fn picture_path() -> impl TypedValueParser<Value = PathBuf> {
    output_path().try_map(|path| match form(&path).as_str() {
        "html" | "htm" | "svg" => Ok(path),
        _ => Err("end the name in .html or .svg"),
    })
}

/// The extension before any `.gz`, in lower case.
fn form(path: &Path) -> String {
    let name = path.to_string_lossy();
    let extension = Path::new(name.strip_suffix(".gz").unwrap_or(&name)).extension();
    extension.unwrap_or_default().to_string_lossy().to_lowercase()
}

fn window(text: &str) -> Result<[f64; 4], &'static str> {
    let number = |word: &str| word.trim().parse().ok().filter(|value: &f64| value.is_finite());
    let numbers: Option<Vec<f64>> = text.split(',').map(number).collect();
    let corners = numbers.and_then(|numbers| numbers.try_into().ok());
    corners.ok_or("give four numbers of microns, as LEFT,BOTTOM,RIGHT,TOP")
}
