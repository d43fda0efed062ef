//! The timing-driven trees on seeded nets, each beside its published figure.

fn main() {
    ripup::bench::compare_trees(|what, measured, published| {
        println!("{what:74}{measured:26}published: {published}");
    });
}
