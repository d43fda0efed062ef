use ripup_parsers::grid::{Tile, parse};

const LAYERED: &str = "grid 4 3 2
vertical capacity 0 8
horizontal capacity 6 0
minimum width 1 2
minimum spacing 1 3
via spacing 1 1
-10 100 10 20
num net 1
clock 7 2 2
-10 100 1
29 159 2
1
2 1 1  1 1 1  4
";

const FLAT: &str =
    "grid 4 3\r\nvertical capacity 2\r\nhorizontal capacity 3\r\nnum net 1\r\na 0 2\r\n0 1\r\n3 2";

fn tile(column: u32, row: u32, layer: u32) -> Tile {
    Tile { column, row, layer }
}

#[test]
fn the_contest_form_gives_pins_as_tiles() {
    let problem = parse(LAYERED).unwrap();
    let (layer, net, adjustment) = (problem.layers[1], &problem.nets[0], problem.adjustments[0]);
    assert_eq!((problem.columns, problem.rows, problem.layers.len()), (4, 3, 2));
    assert_eq!((layer.vertical_capacity, layer.horizontal_capacity), (8, 0));
    assert_eq!((layer.width, layer.spacing), (2, 3));
    assert_eq!((net.name, net.id, net.width), ("clock", 7, 2));
    assert_eq!(net.pins, [tile(0, 0, 0), tile(3, 2, 1)]);
    assert_eq!((adjustment.between, adjustment.capacity), ([tile(1, 1, 0), tile(2, 1, 0)], 4));
}

#[test]
fn the_older_form_has_one_layer_of_unit_wires() {
    let problem = parse(FLAT).unwrap();
    let [layer] = problem.layers[..] else { panic!("{problem:?}") };
    assert_eq!((layer.vertical_capacity, layer.horizontal_capacity), (2, 3));
    assert_eq!((layer.width, layer.spacing, problem.tile_size), (1, 0, [1, 1]));
    assert_eq!(problem.nets[0].pins, [tile(0, 1, 0), tile(3, 2, 0)]);
}

#[test]
fn faults_name_their_token_cause_and_remedy() {
    for (good, bad, token, cause, remedy) in [
        ("grid 4", "grid 0", "0", "columns cannot be 0", "from 1 to"),
        ("grid 4 3", "grid 30000 30000", "30000", "rows cannot be 30000", "from 1 to 2236"),
        ("capacity 0 8", "capacity 0", "horizontal", "a whole number", "one value for each layer"),
        ("capacity 6", "capacity -6", "-6", "horizontal capacity cannot be -6", "from 0 to"),
        ("100 10 20", "100 0 20", "0", "size of a tile", "from 1 to"),
        ("29 159", "30 159", "30", "outside the grid", "from -10 to 29"),
        ("-10 100 1\n", "-10 99 1\n", "99", "outside the grid", "from 100 to 159"),
        ("159 2", "159 3", "3", "layer cannot be 3", "from 1 to 2"),
        ("num net 1", "num net 0", "clock", "expected a count", "count of nets"),
        ("  1 1 1  4", "  0 1 1  4", "2 1 1  0 1 1", "share no edge", "neighbouring"),
        ("  4\n", "  4 5", "5", "the text goes on", "correct the count"),
        ("  4\n", "", "", "the text ends", "cut off"),
    ] {
        let text = LAYERED.replace(good, bad);
        let error = parse(&text).unwrap_err();
        assert_eq!(&text[error.span_in(&text).unwrap()], token, "{error}");
        assert!(error.cause().contains(cause) && error.remedy().contains(remedy), "{error:?}");
    }
}

#[test]
fn a_cut_off_problem_is_an_error() {
    assert!((0..FLAT.len()).all(|end| parse(&FLAT[..end]).is_err()));
}
