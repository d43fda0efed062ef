//! The antenna statements of layers and cell pins.
//!
//! Most runs do not ask for antenna rules, so a statement that makes no sense is no error. It is
//! named as unenforced when they are asked for.

use ripup_parsers::def;
use ripup_parsers::lef::{Library, Statement};
use rustc_hash::FxHashSet;

use super::names::definitions;
use super::notes::place_of;
use super::{Result, Source};
use crate::design::antenna::{
    AntennaRules, Antennas, Conductor, Curve, Oxide, PinFigure, Quantity,
};
use crate::design::rules::Unenforced;
use crate::design::{Design, LayerId, LayerKind, MasterId};

const DEFAULT_OXIDE: Oxide = 1;

pub fn read(
    design: &Design,
    libraries: &[Library],
    def: &def::Design,
    sources: &[&Source],
) -> Result<Antennas> {
    let (antennas, named) = Default::default();
    let mut reader = Reader { design, sources, antennas, named };
    for (_, layer) in definitions(libraries, "layer", |lef| &lef.layers, |layer| layer.name)? {
        if let Some(id) = design.tech.layers.find(layer.name) {
            reader.layer(id, &layer.statements);
        }
    }
    let is_placed = design.placed_masters();
    // A cell of one signal pin may yet be placed as a diode.
    let counts =
        |&id: &MasterId| is_placed[id.index()] || design.masters[id].signal_pins().count() == 1;
    for (_, cell) in definitions(libraries, "cell", |lef| &lef.macros, |cell| cell.name)? {
        let Some(master) = design.masters.find(cell.name).filter(counts) else {
            continue;
        };
        for pin in cell.pins.iter().filter(|pin| !pin.antenna.is_empty()) {
            let Some(number) = design.masters[master].pins.get_index_of(pin.name) else { continue };
            // A repeated pin repeats its figures too, and they must not add up.
            let figures = reader.pin(&pin.antenna);
            reader.antennas.pins.entry((master, number as u16)).or_insert(figures);
        }
    }
    let defaults = libraries.iter().flat_map(|lef| &lef.antenna_defaults);
    for keyword in defaults.chain(def.pins.iter().filter_map(|pin| pin.antenna.as_ref())) {
        reader.name_unenforced(keyword, "");
    }
    Ok(reader.antennas)
}

struct Reader<'a> {
    design: &'a Design,
    sources: &'a [&'a Source],
    antennas: Antennas,
    /// The keywords and layers that `antennas.unenforced` holds.
    named: FxHashSet<(String, &'a str)>,
}

impl<'a> Reader<'a> {
    fn layer(&mut self, id: LayerId, statements: &[Statement]) {
        let layers = &self.design.tech.layers;
        let thickness = statements.iter().find(|statement| statement.is("THICKNESS"));
        let thickness = thickness.and_then(|statement| number(statement.tokens.get(1)?));
        let thickness = thickness.filter(|_| layers[id].kind != LayerKind::Cut).unwrap_or(0.0);
        let mut oxide = Some(DEFAULT_OXIDE);
        for statement in statements {
            let keyword = statement.tokens[0].to_ascii_uppercase();
            let Some(name) = keyword.strip_prefix("ANTENNA") else { continue };
            let values = &statement.tokens[1..];
            let known = if name == "MODEL" {
                oxide = model(values);
                oxide.map(drop)
            } else {
                oxide.and_then(|oxide| {
                    let none = || vec![AntennaRules::default(); layers.len()];
                    let all = self.antennas.rules.entry(oxide).or_insert_with(none);
                    all[id.index()].thickness = thickness;
                    add_rule(&mut all[id.index()], name, values)
                })
            };
            if known.is_none() {
                self.name_unenforced(statement.tokens[0], layers.name(id));
            }
        }
    }

    fn pin(&mut self, statements: &[Statement]) -> Vec<PinFigure> {
        let (mut figures, mut oxide) = (Vec::new(), Some(DEFAULT_OXIDE));
        for statement in statements {
            let known = if statement.is("ANTENNAMODEL") {
                oxide = model(&statement.tokens[1..]);
                oxide.map(drop)
            } else {
                self.figure(&statement.tokens, oxide).map(|figure| figures.push(figure))
            };
            if known.is_none() {
                self.name_unenforced(statement.tokens[0], "");
            }
        }
        figures
    }

    fn figure(&self, tokens: &[&str], oxide: Option<Oxide>) -> Option<PinFigure> {
        let quantity = match tokens[0].to_ascii_uppercase().strip_prefix("ANTENNA")? {
            "GATEAREA" => Quantity::Gate(oxide?),
            "DIFFAREA" => Quantity::Diffusion,
            "PARTIALMETALAREA" => Quantity::Area(Conductor::Metal),
            "PARTIALMETALSIDEAREA" => Quantity::Area(Conductor::MetalSide),
            "PARTIALCUTAREA" => Quantity::Area(Conductor::Cut),
            "MAXAREACAR" => Quantity::Ratio(oxide?, Conductor::Metal),
            "MAXSIDEAREACAR" => Quantity::Ratio(oxide?, Conductor::MetalSide),
            "MAXCUTCAR" => Quantity::Ratio(oxide?, Conductor::Cut),
            _ => return None,
        };
        let layer = match tokens[1..] {
            [_] => None,
            [_, word, name] if word.eq_ignore_ascii_case("LAYER") => {
                Some(self.design.tech.layers.find(name)?)
            }
            _ => return None,
        };
        Some(PinFigure { quantity, layer, value: number(tokens[1])? })
    }

    /// Names a keyword once for each layer, where it first occurs.
    fn name_unenforced(&mut self, keyword: &str, layer: &'a str) {
        let rule = keyword.to_ascii_uppercase();
        if self.named.insert((rule.clone(), layer))
            && let Some((file, line)) = place_of(keyword, self.sources)
        {
            self.antennas.unenforced.push(Unenforced { rule, layer: layer.to_owned(), file, line });
        }
    }
}

/// Adds the statement whose keyword is `ANTENNA` and `name`, if it is understood.
fn add_rule(rules: &mut AntennaRules, name: &str, values: &[&str]) -> Option<()> {
    match name {
        "GATEPLUSDIFF" => rules.gate_plus_diffusion = constant(values)?,
        "AREAMINUSDIFF" => rules.area_minus_diffusion = constant(values)?,
        "AREADIFFREDUCEPWL" => rules.reduction = Some(points(values)?),
        "CUMROUTINGPLUSCUT" if values.is_empty() => rules.metal_plus_cut = true,
        _ => return add_limit(rules, name, values),
    }
    Some(())
}

/// These names are `[CUM][DIFF][SIDE]AREARATIO` and `[SIDE]AREAFACTOR`.
fn add_limit(rules: &mut AntennaRules, mut name: &str, values: &[&str]) -> Option<()> {
    let [cumulative, diffused, side] = ["CUM", "DIFF", "SIDE"]
        .map(|prefix| name.strip_prefix(prefix).map(|rest| name = rest).is_some());
    if side && rules.thickness == 0.0 {
        return None;
    }
    let limits = if side { &mut rules.side_area } else { &mut rules.area };
    let limit = if cumulative { &mut limits.cumulative } else { &mut limits.partial };
    let is = |token: &str, word| token.eq_ignore_ascii_case(word);
    match (name, values) {
        ("AREARATIO", [word, table @ ..]) if diffused && is(word, "PWL") => {
            limit.by_diffusion = Some(points(table)?);
        }
        ("AREARATIO", _) if diffused => {
            limit.by_diffusion = Some(Curve(vec![(0.0, constant(values)?)]));
        }
        ("AREARATIO", _) => limit.without_diffusion = Some(constant(values)?),
        _ if name != "AREAFACTOR" || cumulative || diffused => return None,
        (_, [value, word]) if is(word, "DIFFUSEONLY") => {
            limits.factor = Some((number(value)?, true));
        }
        _ => limits.factor = Some((constant(values)?, false)),
    }
    Some(())
}

fn model(values: &[&str]) -> Option<Oxide> {
    let [name] = values else { return None };
    name.to_ascii_uppercase().strip_prefix("OXIDE")?.parse().ok()
}

fn points(values: &[&str]) -> Option<Curve> {
    let words = values.iter().flat_map(|token| token.split(['(', ')']));
    let numbers: Vec<_> = words.filter(|w| !w.is_empty()).map(number).collect::<Option<_>>()?;
    let points: Vec<_> = numbers.chunks_exact(2).map(|pair| (pair[0], pair[1])).collect();
    let is_whole = !points.is_empty() && numbers.len() == 2 * points.len();
    (is_whole && points.is_sorted_by(|a, b| a.0 <= b.0)).then_some(Curve(points))
}

fn constant(values: &[&str]) -> Option<f64> {
    let [value] = values else { return None };
    number(value)
}

fn number(token: &str) -> Option<f64> {
    token.parse().ok().filter(|value: &f64| value.is_finite() && *value >= 0.0)
}
