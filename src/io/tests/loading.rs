use super::{DEF, LEF, edited};
use crate::design::{Design, Net, Wire};
use crate::geom::Rect;

fn net<'a>(design: &'a Design, name: &str) -> &'a Net {
    &design.nets[design.nets.find(name).unwrap()]
}

fn pin_rects(lef: &str, def: &str) -> Vec<Rect> {
    let design = Design::parse(lef, def).unwrap();
    let terminals = net(&design, "a").terminals.iter();
    terminals.flat_map(|&it| design.terminal_shapes(it)).map(|shape| shape.rect).collect()
}

#[test]
fn pins_follow_their_instance_and_their_cells_origin() {
    let expected = [Rect::new(1700, 1200, 1800, 1600), Rect::new(4100, 2400, 4200, 2800)];
    assert_eq!(pin_rects(LEF, DEF), expected);
    let shifted = edited(LEF, "SIZE", "ORIGIN 0.1 0.2 ; SIZE");
    let expected = [Rect::new(1800, 1400, 1900, 1800), Rect::new(4200, 2200, 4300, 2600)];
    assert_eq!(pin_rects(&shifted, DEF), expected);
}

#[test]
fn names_match_whatever_their_escapes_and_bus_brackets() {
    let def = DEF.replace("- u2", r"- u\[2\]").replace("( u2", "( u<2>");
    assert_eq!(pin_rects(LEF, &def), pin_rects(LEF, DEF));
}

#[test]
fn a_path_changes_layer_at_a_via() {
    let design = Design::parse(LEF, DEF).unwrap();
    let describe = |wire: &Wire| (design.tech.layers.name(wire.layer), wire.rect());
    let Net { wiring, fixed, .. } = net(&design, "b");
    let expected = [("M1", Rect::new(50, 50, 550, 150)), ("M2", Rect::new(450, 50, 550, 950))];
    assert_eq!(wiring.wires.iter().map(describe).collect::<Vec<_>>(), expected);
    assert_eq!(describe(&fixed.wires[0]), ("M2", Rect::new(0, 0, 100, 500)));
}

#[test]
fn special_wires_end_flush_and_fill_their_bends() {
    let power = "SPECIALNETS 1 ; - VDD + ROUTED M3 200 ( 0 0 ) ( 900 * ) ( * 700 ) ;
        END SPECIALNETS NETS 2";
    let design = Design::parse(LEF, &edited(DEF, "NETS 2", power)).unwrap();
    let rects: Vec<_> = net(&design, "VDD").special_wiring.wires.iter().map(Wire::rect).collect();
    assert_eq!(rects, [Rect::new(0, -100, 900, 100), Rect::new(800, -100, 1000, 700)]);
}

#[test]
fn a_fault_in_an_unused_cell_does_no_harm() {
    assert_eq!(pin_rects(&format!("{LEF}MACRO sizeless END sizeless"), DEF), pin_rects(LEF, DEF));
}
