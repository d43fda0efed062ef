use ripup_parsers::guide;

const GUIDES: &str = "a[0]\n(\n0 0 10 20 M1\n-5 0 10 30 M2\n)\nb\r\n(\r\n)\r\nc\n(\n1 2 3 4 M3\n)";

/// Each net with the left edge and layer of its regions.
fn read(text: &str) -> Vec<(&str, Vec<(&str, &str)>)> {
    let guides = guide::parse(text).map(Result::unwrap);
    guides
        .map(|it| (it.net, it.regions.iter().map(|r| (r.corners[0].x.text(), r.layer)).collect()))
        .collect()
}

#[test]
fn each_net_has_its_regions() {
    let first = vec![("0", "M1"), ("-5", "M2")];
    assert_eq!(read(GUIDES), [("a[0]", first), ("b", vec![]), ("c", vec![("1", "M3")])]);
}

#[test]
fn pieces_of_any_size_parse_as_the_whole_does() {
    assert_eq!(guide::pieces(GUIDES, 1).count(), 3);
    for size in 0..=GUIDES.len() {
        assert_eq!(guide::pieces(GUIDES, size).flat_map(read).collect::<Vec<_>>(), read(GUIDES));
    }
}

#[test]
fn the_first_error_is_the_last_item() {
    let text = GUIDES.replace("30", "3o");
    let items: Vec<_> = guide::parse(&text).collect();
    let [Err(error)] = &items[..] else { panic!("{items:?}") };
    assert_eq!(&text[error.span_in(&text).unwrap()], "3o");
}
