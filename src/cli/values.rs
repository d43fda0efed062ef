//! The values that options take.

use std::time::Duration;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use ripup::Effort;

pub fn effort() -> impl TypedValueParser<Value = Effort> {
    PossibleValuesParser::new(["fast", "normal", "best"]).map(|name| match name.as_str() {
        "fast" => Effort::Fast,
        "normal" => Effort::Normal,
        _ => Effort::Best,
    })
}

pub fn layer_range(text: &str) -> Result<(String, String), &'static str> {
    let (low, high) = text.split_once(':').ok_or("give two layer names, as LOW:HIGH")?;
    Ok((low.to_owned(), high.to_owned()))
}

pub fn layer_share(text: &str) -> Result<(String, f64), &'static str> {
    let parsed = text
        .rsplit_once('=')
        .and_then(|(layer, share)| Some((layer.to_owned(), share.parse().ok()?)));
    parsed.ok_or("give a layer's name and a share from 0 to 1, as LAYER=SHARE")
}

pub fn seconds(text: &str) -> Result<Duration, &'static str> {
    let seconds = text.parse().ok().and_then(|number| Duration::try_from_secs_f64(number).ok());
    seconds.ok_or("give a number of seconds, zero or more")
}

pub fn percent(text: &str) -> Result<f64, &'static str> {
    let percent = text.strip_suffix('%').unwrap_or(text).parse().ok();
    percent.filter(|it| (0.0..100.0).contains(it)).ok_or("give a percentage from 0 to under 100")
}

pub fn microns(text: &str) -> Result<f64, &'static str> {
    let length = text.parse().ok().filter(|it| (0.0..f64::INFINITY).contains(it));
    length.ok_or("give a length in microns, zero or more")
}
