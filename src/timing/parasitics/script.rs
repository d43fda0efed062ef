//! OpenROAD's `set_layer_rc` lines.

use ripup_parsers::ParseError;

use crate::design::{LayerId, LayerKind, Tech};

/// What one line says about a layer: per micron of wire, or per cut.
pub struct Setting {
    pub layer: LayerId,
    pub resistance: Option<f64>,
    pub capacitance: Option<f64>,
}

const FORM: &str = "write `set_layer_rc -layer NAME -resistance KOHM -capacitance FF`, per \
    micron, or `set_layer_rc -via NAME -resistance KOHM`";

pub fn parse(text: &str, tech: &Tech) -> Result<Vec<Setting>, ParseError> {
    let (mut settings, mut words) = (Vec::new(), Vec::new());
    for line in text.lines().chain([""]) {
        let line = line.split('#').next().unwrap_or("").trim_end();
        let continued = line.strip_suffix('\\');
        words.extend(continued.unwrap_or(line).trim_end_matches(';').split_whitespace());
        if continued.is_some() {
            continue;
        }
        match words[..] {
            // `set_wire_rc` is for estimates before routing.
            [] | ["set_wire_rc", ..] => {}
            [command @ "set_layer_rc", ref options @ ..] => {
                settings.push(setting(command, options, tech)?);
            }
            [other, ..] => {
                return Err(ParseError::at(other, format!("unknown command `{other}`"), FORM));
            }
        }
        words.clear();
    }
    if settings.is_empty() {
        return Err(ParseError::at(&text[..0], "the file has no `set_layer_rc` line", FORM));
    }
    Ok(settings)
}

fn setting(command: &str, options: &[&str], tech: &Tech) -> Result<Setting, ParseError> {
    let (mut layer, mut resistance, mut capacitance) = (None, None, None);
    for pair in options.chunks(2) {
        let option = pair[0];
        let value = pair.get(1).map(|value| value.trim_matches(['{', '}', '"']));
        let fault = |cause| ParseError::at(option, cause, FORM);
        let value = value.ok_or_else(|| fault(format!("`{option}` has no value")))?;
        match option {
            "-layer" => layer = Some(find(value, LayerKind::Metal, tech)?),
            "-via" => layer = Some(find(value, LayerKind::Cut, tech)?),
            "-resistance" => resistance = Some(number(value)?),
            "-capacitance" => capacitance = Some(number(value)?),
            "-corner" => {
                let remedy = "keep the lines of one corner, without `-corner`";
                return Err(ParseError::at(option, "corners are not supported", remedy));
            }
            _ => return Err(fault(format!("unknown option `{option}`"))),
        }
    }
    match layer {
        Some(layer) if resistance.or(capacitance).is_some() => {
            Ok(Setting { layer, resistance, capacitance })
        }
        _ => Err(ParseError::at(command, "this line lacks a layer or a value", FORM)),
    }
}

fn find(name: &str, kind: LayerKind, tech: &Tech) -> Result<LayerId, ParseError> {
    let is_alike =
        |&id: &LayerId| (tech.layers[id].kind == LayerKind::Cut) == (kind == LayerKind::Cut);
    tech.layers.find(name).filter(is_alike).ok_or_else(|| {
        let fitting = tech.layers.iter().filter(|(_, layer)| layer.kind == kind);
        let names: Vec<_> = fitting.map(|(id, _)| tech.layers.name(id)).collect();
        let kind = if kind == LayerKind::Metal { "routing" } else { "cut" };
        let cause = format!("the LEF has no {kind} layer `{name}`");
        ParseError::at(name, cause, format!("use one of {}", names.join(", ")))
    })
}

fn number(token: &str) -> Result<f64, ParseError> {
    token.parse().ok().filter(|value| (0.0..1e9).contains(value)).ok_or_else(|| {
        let cause = format!("`{token}` is not a resistance or capacitance");
        ParseError::at(token, cause, "give a number from 0 to 1e9")
    })
}
