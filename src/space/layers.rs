//! Which layers carry wires.

use crate::base::{Error, suggest};
use crate::design::{Design, LayerId, LayerKind, Tech};

/// The routing layers from the first name of `range` to the second, or else all.
pub fn routing_layers(
    design: &Design,
    range: Option<&(String, String)>,
) -> Result<Vec<LayerId>, Error> {
    let tech = &design.tech;
    let metals: Vec<_> = tech.metals().collect();
    let Some((low, high)) = range else { return Ok(metals) };
    let range = conductor(tech, low)?..=conductor(tech, high)?;
    match Vec::from_iter(metals.into_iter().filter(|layer| range.contains(layer))) {
        _ if range.is_empty() => Err(Error::new(
            format!("layer `{low}` lies above `{high}`"),
            "name the lower layer first",
        )),
        none if none.is_empty() => {
            let cause = format!("no layer from `{low}` to `{high}` carries signals");
            Err(Error::new(cause, "name layers of the front side that are no capacitor plates"))
        }
        layers => Ok(layers),
    }
}

/// The layer of that name, unless it is a cut layer.
fn conductor(tech: &Tech, name: &str) -> Result<LayerId, Error> {
    let found = tech.layers.find(name).filter(|&id| tech.layers[id].kind != LayerKind::Cut);
    found.ok_or_else(|| {
        let names: Vec<_> = tech.metals().map(|layer| tech.layers.name(layer)).collect();
        let remedy =
            suggest(name, names.iter().copied(), &format!("choose from {}", names.join(", ")));
        Error::new(format!("`{name}` is no routing layer"), remedy)
    })
}

/// Tells of the `layers` whose tracks the router had to choose, if there are any.
pub fn no_tracks_warning(layers: &[LayerId], design: &Design) -> Option<String> {
    let names: Vec<_> = layers.iter().map(|&layer| design.tech.layers.name(layer)).collect();
    let names = (!names.is_empty()).then(|| names.join(", "))?;
    Some(format!(
        "the DEF has no TRACKS for {names}; they were chosen to fit the pins and obstacles"
    ))
}
