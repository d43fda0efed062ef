//! The figures of the methods that search: among obstacles, and at 45°.

use crate::bench::nets::{Tell, means};
use crate::bench::rivals::{
    ants_for_length, ants_in_time, length_limited_ratios, octilinear_gains,
};

pub fn compare(tell: Tell) {
    let ratios = length_limited_ratios(1000);
    let mean = ratios.iter().map(|it| it[1]).sum::<f64>() / ratios.len() as f64;
    let [first, last] = [0, 1].map(|at| ratios.iter().map(|it| it[at]).fold(0.0, f64::max));
    let what = "3 to 6 pins: length-limited/optimum: mean, worst, worst unimproved";
    tell(what, format!("{mean:.4}, {last:.3}, {first:.3}"), "at most 2");

    let [plain, prim] = ants_for_length(150);
    let what = "6 to 20 pins: length of ants over that of plain ants, of Prim";
    tell(what, format!("{plain:.3}, {prim:.3}"), "0.976, 0.976");
    let [length, own, others] = ants_in_time(150);
    let what = "the same under budgets: over accept-or-abandon; share of each in time";
    tell(what, format!("{length:.3}; {own:.2}, {others:.2}"), "0.957");

    let sizes = (10..=100).step_by(10).map(|pins| (pins.to_string(), octilinear_gains(pins, 30)));
    let mut rows = Vec::from_iter(sizes);
    rows.push(("10 to 100".into(), means(rows.iter().map(|row| row.1))));
    for (pins, gains) in rows {
        let [saved, delay, added] = gains.map(|share| 100.0 * share);
        let what = format!("{pins} pins: octilinear wire saved; by delay: delay saved, wire added");
        tell(&what, format!("{saved:.1}%; {delay:.1}%, {added:.1}%"), "6.6%; 24.4%, 2.1%");
    }
}
