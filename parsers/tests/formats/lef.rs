use ripup_parsers::{Clearance, Figure, lef};

const LEF: &str = r#"
VERSION 5.8 ; # END LIBRARY
units database microns 2000 ; TIME NANOSECONDS 1 ; end units
MANUFACTURINGGRID 0.005;
CLEARANCEMEASURE MAXXY ;
PROPERTYDEFINITIONS LAYER LEF58_AREA STRING ; END PROPERTYDEFINITIONS
SITE core SIZE 0.2 BY 2 ; END core
LAYER M1
  TYPE ROUTING ;
  ACCURRENTDENSITY PEAK FREQUENCY 1 2 ; WIDTH 0.4 ; TABLEENTRIES 3 4 ;
  PROPERTY colour "red ; green" LEF58_AREA "AREA 0.02 ; AREA 0.03" ;
END M1
VIA array DEFAULT
  VIARULE rule ; CUTSIZE 0.1 0.1 ; LAYERS M1 V1 M2 ; CUTSPACING 0.1 0.1 ; ENCLOSURE 0 0 0 0 ;
  ROWCOL 2 3 ; PATTERN 1_A_1_4 ;
END array
VIARULE listed LAYER M1 ; VIA array ; END listed
VIARULE rule GENERATE LAYER M1 ; ENCLOSURE 0.01 0.03 ; END rule
NONDEFAULTRULE wide LAYER M1 WIDTH 0.2 ; END M1 USEVIA array ; MINCUTS V1 2 ; END wide
MACRO inv
  SIZE 0.4 BY 2 ;
  PIN A
    PORT LAYER M1 ; RECT MASK 1 0 0 1 1 ; POLYGON 0 0 1 0 1 1 0 1 ; END
    PORT LAYER M2 ; WIDTH 0.2 ; PATH 0 0 0 1 ; VIA 0 0 array ; END
  END A
  OBS LAYER M1 SPACING 0.3 ; RECT ITERATE 0 0 1 1 DO 2 BY 3 STEP 2 2 ; END
END inv
END LIBRARY
"#;

#[test]
fn settings_are_read_in_any_case() {
    let library = lef::parse(LEF).unwrap();
    assert_eq!((library.units, library.max_xy), (Some(2000), Some(true)));
    assert_eq!(library.manufacturing_grid.unwrap().scaled(2000), Some(10));
}

#[test]
fn rule_properties_open_into_statements_and_density_tables_stay_whole() {
    let library = lef::parse(LEF).unwrap();
    let statements = library.layers[0].statements.iter();
    let found: Vec<_> = statements.map(|it| (it.tokens[0], it.tokens[1], it.lef58)).collect();
    let area = |value| ("AREA", value, Some("LEF58_AREA"));
    let plain = [("TYPE", "ROUTING", None), ("ACCURRENTDENSITY", "PEAK", None)];
    assert_eq!(found, [plain, [area("0.02"), area("0.03")]].concat());
}

#[test]
fn a_pattern_leaves_cuts_out() {
    let via = lef::parse(LEF).unwrap().vias.remove(0);
    assert!(via.default);
    assert_eq!(via.parameters.unwrap().cuts().unwrap(), [(0, 0), (2, 0), (1, 1)]);
}

#[test]
fn rules_for_vias_and_wires_are_read() {
    let library = lef::parse(LEF).unwrap();
    assert_eq!(library.via_rules.iter().map(|rule| rule.name).collect::<Vec<_>>(), ["rule"]);
    assert_eq!(library.rules[0].layers[0].width.unwrap().text(), "0.2");
    assert_eq!(library.rules[0].vias, ["array"]);
    assert_eq!(library.other_constraints, ["MINCUTS"]);
}

#[test]
fn cells_keep_their_ports_apart() {
    let cell = lef::parse(LEF).unwrap().macros.remove(0);
    let [first, second] = &cell.pins[0].ports[..] else { panic!("{cell:?}") };
    assert!(matches!(first[0].figure, Figure::Rect(_, far) if far.x.text() == "1"));
    assert!(matches!(&first[1].figure, Figure::Polygon(corners) if corners.len() == 4));
    assert!(matches!(second[0].figure, Figure::Path(_, Some(width)) if width.text() == "0.2"));
    assert_eq!([second[0].name, second[1].name], ["M2", "array"]);
    let obstruction = &cell.obstructions[0];
    assert!(matches!(obstruction.clearance, Some(Clearance::Spacing(_))));
    assert_eq!(obstruction.repeat.as_ref().map(|it| (it.columns, it.rows)), Some((2, 3)));
}

#[test]
fn a_cell_cut_off_anywhere_is_an_error_with_a_place() {
    for end in LEF.find("MACRO").unwrap() + 1..LEF.find("\nEND LIBRARY").unwrap() {
        let error = lef::parse(&LEF[..end]).unwrap_err();
        assert!(error.span_in(&LEF[..end]).is_some(), "{error}");
    }
}

#[test]
fn a_cell_knows_where_its_ports_and_obstructions_stand() {
    let text = "MACRO OTHER PIN A END A END OTHER\nMACRO X SIZE 1 BY 1 ;\n\
        PIN A # PORT\n PORT LAYER M1 ; RECT 0 0 1 1 ; END PORT END END A\n\
        PIN B DIRECTION INPUT ; END B OBS LAYER M1 ; RECT 0 0 2 2 ; END END X";
    let library = ripup_parsers::lef::parse(text).unwrap();
    let places = library.macros[1].places(text).unwrap();
    let ports = Vec::from_iter(places.pins.iter().map(|pin| (pin.name, pin.ports.join("|"))));
    assert_eq!(
        ports,
        [("A", "PORT LAYER M1 ; RECT 0 0 1 1 ; END|PORT END".into()), ("B", String::new())]
    );
    assert_eq!(places.obstructions[0].1, "RECT 0 0 2 2 ;");
}
