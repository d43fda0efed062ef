//! Small chips written as LEF and DEF, on the layers of the bundled technology.

use std::fmt::Write;

/// Left, bottom, right and top, in nanometres.
pub type Rect = [i32; 4];

/// A macro, in its own coordinates.
#[derive(Clone, Default)]
pub struct Block {
    pub size: [i32; 2],
    pub pins: Vec<(&'static str, Rect)>,
    pub obstructions: Vec<(&'static str, Rect)>,
}

#[derive(Clone, Default)]
pub struct Chip {
    pub die: [i32; 2],
    /// Macro `b0`, `b1` and so on, with pins `p0`, `p1` and so on, each at a corner and turned.
    pub blocks: Vec<(Block, [i32; 2], &'static str)>,
    /// Port `a0`, `a1` and so on.
    pub ports: Vec<(&'static str, Rect)>,
    pub blockages: Vec<(&'static str, Rect)>,
    /// The statement of net `n0`, `n1` and so on, after its name.
    pub nets: Vec<String>,
    /// A `NONDEFAULTRULES` section.
    pub rules: String,
}

pub const LAYERS: [&str; 5] = ["M1", "M2", "M3", "M4", "M5"];
pub const ORIENTATIONS: [&str; 8] = ["N", "W", "S", "E", "FN", "FW", "FS", "FE"];

impl Chip {
    pub fn new(width: i32, height: i32) -> Chip {
        Chip { die: [width, height], ..Chip::default() }
    }

    /// Adds a port, and returns it as a net names it.
    pub fn port(&mut self, layer: &'static str, rect: Rect) -> String {
        self.ports.push((layer, rect));
        format!("( PIN a{} )", self.ports.len() - 1)
    }

    /// Adds a macro whose shapes are given where they lie on the chip. Returns its pins as a net
    /// names them.
    pub fn block(
        &mut self,
        outline: Rect,
        orientation: &'static str,
        pins: &[(&'static str, Rect)],
        obstructions: &[(&'static str, Rect)],
    ) -> Vec<String> {
        let [left, bottom, ..] = unturned(outline, orientation);
        let local = |&(layer, rect): &(&'static str, Rect)| {
            let [a, b, c, d] = unturned(rect, orientation);
            (layer, [a - left, b - bottom, c - left, d - bottom])
        };
        let [.., width, height] = local(&("", outline)).1;
        let block = Block {
            size: [width, height],
            pins: pins.iter().map(local).collect(),
            obstructions: obstructions.iter().map(local).collect(),
        };
        self.blocks.push((block, [outline[0], outline[1]], orientation));
        (0..pins.len()).map(|pin| format!("( b{} p{pin} )", self.blocks.len() - 1)).collect()
    }

    pub fn lef(&self) -> String {
        let shape = |&(layer, rect): &(&str, Rect)| {
            let [a, b, c, d] = rect.map(|at| f64::from(at) / 1000.0);
            format!("LAYER {layer} ; RECT {a} {b} {c} {d} ;\n")
        };
        let mut lef = String::from("VERSION 5.8 ;\n");
        for (number, (block, ..)) in self.blocks.iter().enumerate() {
            let [width, height] = block.size.map(|at| f64::from(at) / 1000.0);
            _ = writeln!(lef, "MACRO block{number}\nCLASS BLOCK ;\nSIZE {width} BY {height} ;");
            for (pin, rect) in block.pins.iter().enumerate() {
                _ = writeln!(lef, "PIN p{pin} PORT {} END END p{pin}", shape(rect));
            }
            let obstructions: String = block.obstructions.iter().map(shape).collect();
            _ = writeln!(lef, "OBS\n{obstructions}END\nEND block{number}");
        }
        lef + "END LIBRARY\n"
    }

    pub fn def(&self) -> String {
        let [width, height] = self.die;
        let mut def = format!(
            "VERSION 5.8 ;\nDESIGN chip ;\nUNITS DISTANCE MICRONS 1000 ;\nDIEAREA ( 0 0 ) ( {width} {height} ) ;\n"
        );
        for (layers, pitch) in [("M1 M2 M3", 240), ("M4 M5", 480)] {
            for (axis, size) in [("X", width), ("Y", height)] {
                _ = writeln!(
                    def,
                    "TRACKS {axis} 120 DO {} STEP {pitch} LAYER {layers} ;",
                    size / pitch
                );
            }
        }
        def += &self.rules;
        let corners = |[a, b, c, d]: Rect| format!("( {a} {b} ) ( {c} {d} )");
        section(&mut def, "COMPONENTS", &self.blocks, |at, (_, [x, y], turn)| {
            format!("b{at} block{at} + FIXED ( {x} {y} ) {turn}")
        });
        section(&mut def, "PINS", &self.ports, |at, (layer, rect)| {
            let net = self.nets.iter().position(|net| net.contains(&format!("( PIN a{at} )")));
            format!(
                "a{at} + NET n{} + LAYER {layer} {} + FIXED ( 0 0 ) N",
                net.unwrap(),
                corners(*rect)
            )
        });
        section(&mut def, "BLOCKAGES", &self.blockages, |_, (layer, rect)| {
            format!("LAYER {layer} RECT {}", corners(*rect))
        });
        section(&mut def, "NETS", &self.nets, |at, net| format!("n{at} {net}"));
        def + "END DESIGN\n"
    }
}

fn section<T>(def: &mut String, name: &str, items: &[T], text: impl Fn(usize, &T) -> String) {
    _ = writeln!(def, "{name} {} ;", items.len());
    items.iter().enumerate().for_each(|(at, item)| _ = writeln!(def, "- {} ;", text(at, item)));
    _ = writeln!(def, "END {name}");
}

/// The rectangle that `orientation` turns into `rect`.
fn unturned([a, b, c, d]: Rect, orientation: &str) -> Rect {
    let [(a, b), (c, d)] = [(a, b), (c, d)].map(|(x, y)| match orientation {
        "N" => (x, y),
        "W" => (y, -x),
        "S" => (-x, -y),
        "E" => (-y, x),
        "FN" => (-x, y),
        "FW" => (y, x),
        "FS" => (x, -y),
        _ => (-y, -x),
    });
    [a.min(c), b.min(d), a.max(c), b.max(d)]
}
