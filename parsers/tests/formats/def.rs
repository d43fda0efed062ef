use ripup_parsers::Orientation;
use ripup_parsers::def::{self, Component, Net, Step, Taper};

const DEF: &str = r#"
VERSION 5.8 ;
DESIGN top ;
HISTORY an odd " and a # ;
UNITS DISTANCE MICRONS 1000 ;
DIEAREA ( 0 0 ) ( 900 800 ) ;
TRACKS X 50 DO 9 STEP 100 MASK 1 SAMEMASK LAYER M1 M2 ;
COMPONENTS 7 ;
- u\;1 inv + PROPERTY note "a ; b" + FIXED ( 10 20 ) FS ;
- u2 inv # not the end ;
  + UNPLACED ;
END COMPONENTS
PINS 1 ;
- in + NET in + PORT + LAYER M1 ( 0 0 ) ( 5 5 ) + PLACED ( 1 2 ) N
  + PORT + VIA V12 ( 0 0 ) + FIXED ( 3 4 ) E ;
END PINS
BLOCKAGES 3 ;
- PLACEMENT RECT ( 0 0 ) ( 9 9 ) ;
- LAYER M1 + FILLS RECT ( 0 0 ) ( 9 9 ) ;
- LAYER M2 + SPACING 7 RECT ( 0 0 ) ( 9 9 ) ;
END BLOCKAGES
END DESIGN"#;

#[test]
fn the_floorplan_is_read() {
    let design = def::parse(DEF).unwrap();
    assert_eq!((design.name, design.units, design.die[1].y.text()), ("top", Some(1000), "800"));
    let tracks = &design.tracks[0];
    assert_eq!((tracks.vertical, tracks.count, &tracks.layers[..]), (true, 9, &["M1", "M2"][..]));
    assert_eq!(design.blockages.iter().map(|shape| shape.name).collect::<Vec<_>>(), ["M2"]);
    let ports = design.pins[0].ports.iter();
    let ports = ports.map(|port| (port.shapes[0].name, port.placement.unwrap().orientation));
    assert_eq!(ports.collect::<Vec<_>>(), [("M1", Orientation::N), ("V12", Orientation::E)]);
}

#[test]
fn escapes_strings_and_comments_do_not_end_a_statement() {
    let statements = def::parse(DEF).unwrap().statements("COMPONENTS");
    let components = statements.into_iter().map(|text| Component::parse(text).unwrap());
    let found: Vec<_> = components.map(|it| (it.name, it.placement.is_some())).collect();
    assert_eq!(found, [(r"u\;1", true), ("u2", false)]);
}

#[test]
fn a_file_cut_off_anywhere_is_an_error_with_a_place() {
    for end in 0..DEF.len() {
        let error = def::parse(&DEF[..end]).unwrap_err();
        assert!(error.span_in(&DEF[..end]).is_some(), "{error}");
    }
}

#[test]
fn a_star_repeats_the_last_coordinate() {
    let text = "n ( u1 A ) + ROUTED M1 TAPER ( 1 2 ) ( 5 * 0 ) V12 FS MASK 2 ( * 9 ) ;";
    let net = Net::parse(text).unwrap();
    let path = &net.wiring[0].paths[0];
    let describe = |step: &Step| match step {
        Step::Point(at, extension) => {
            format!("{} {} {:?}", at.x.text(), at.y.text(), extension.map(|it| it.text()))
        }
        Step::Via(name, turn, _) => format!("{name} {turn:?}"),
        other => panic!("{other:?}"),
    };
    let steps: Vec<_> = path.steps.iter().map(describe).collect();
    assert_eq!(steps, ["1 2 None", "5 2 Some(\"0\")", "V12 FS", "5 9 None"]);
    assert_eq!(path.taper, Some(Taper::Default));
    assert!(Net::parse("n + ROUTED M1 ( * 2 ) ;").is_err());
}

#[test]
fn each_wiring_knows_its_text_and_whether_it_may_move() {
    let text = "n + FIXED M1 ( 0 0 ) V12 + USE CLOCK + ROUTED M2 ( 0 0 ) V23 # end\n;";
    let net = Net::parse(text).unwrap();
    let found: Vec<_> = net.wiring.iter().map(|wiring| (wiring.fixed, wiring.text)).collect();
    assert_eq!(found, [(true, " + FIXED M1 ( 0 0 ) V12"), (false, " + ROUTED M2 ( 0 0 ) V23")]);
    assert_eq!(net.tail, " # end\n;");
}

#[test]
fn special_nets_have_widths_and_loose_shapes() {
    let text = "VDD ( * VDD ) + ROUTED M1 240 + SHAPE STRIPE ( 0 0 ) ( 9 * )
        + RECT M2 ( 0 0 ) ( 1 1 ) + VIA V12 ( 0 0 ) ( 5 5 ) ;";
    let net = Net::parse_special(text).unwrap();
    assert_eq!((net.connections[0].component, net.connections[0].pin), ("*", "VDD"));
    assert_eq!(net.wiring[0].paths[0].width.unwrap().text(), "240");
    assert_eq!(net.shapes.iter().map(|shape| shape.name).collect::<Vec<_>>(), ["M2", "V12", "V12"]);
}
