//! A tree among its obstacles, as SVG.

use super::report::TreeReport;
use crate::geom::{Point, Rect};

/// The longer side of a drawn tree, and the room around it, in pixels.
const SIDE: f64 = 600.0;
const MARGIN: f64 = 40.0;

/// Maps the plane to pixels.
struct Frame {
    bounds: Rect,
    scale: f64,
}

impl Frame {
    fn around(rects: impl Iterator<Item = Rect>) -> Frame {
        let bounds = Rect::around(rects).unwrap_or_default();
        Frame { bounds, scale: SIDE / f64::from(bounds.length().max(1)) }
    }

    fn pixel(&self, at: Point) -> [f64; 2] {
        [at.x - self.bounds.lo.x, self.bounds.hi.y - at.y]
            .map(|offset| MARGIN + self.scale * f64::from(offset))
    }
}

impl TreeReport {
    /// The tree over its grey obstacles. The driver is a square, and late sinks are red. An edge of
    /// a rectilinear tree that is not straight is drawn as an L.
    pub fn to_svg(&self) -> String {
        let points = self.tree.points.iter().copied().map(Rect::at);
        let frame = Frame::around(points.chain(self.obstacles.iter().copied()));
        let (width, height) = (SIDE + 2.0 * MARGIN, frame.pixel(frame.bounds.lo)[1] + MARGIN);
        let head = format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" viewBox=\"0 0 {width} {height:.0}\" \
             font-family=\"sans-serif\" font-size=\"12\">\n\
             <rect width=\"100%\" height=\"100%\" fill=\"white\"/>\n\
             <text x=\"{MARGIN}\" y=\"16\">{}</text>\n",
            self.totals()
        );
        head + &self.draw_obstacles(&frame)
            + &self.draw_wires(&frame)
            + &self.draw_pins(&frame)
            + "</svg>\n"
    }

    fn draw_obstacles(&self, frame: &Frame) -> String {
        let draw = |obstacle: &Rect| {
            let [[left, bottom], [right, top]] =
                [obstacle.lo, obstacle.hi].map(|at| frame.pixel(at));
            format!(
                "<path fill=\"lightgrey\" d=\"M{left:.1} {top:.1}H{right:.1}V{bottom:.1}H{left:.1}Z\"/>\n"
            )
        };
        self.obstacles.iter().map(draw).collect()
    }

    fn draw_wires(&self, frame: &Frame) -> String {
        let draw = |&(from, to): &(usize, usize)| {
            let [[x1, y1], [x2, y2]] = [from, to].map(|end| frame.pixel(self.tree.points[end]));
            match self.front.is_empty() {
                true => format!("<path d=\"M{x1:.1} {y1:.1}H{x2:.1}V{y2:.1}\"/>\n"),
                false => format!("<path d=\"M{x1:.1} {y1:.1}L{x2:.1} {y2:.1}\"/>\n"),
            }
        };
        let wires = String::from_iter(self.tree.edges.iter().map(draw));
        format!("<g fill=\"none\" stroke=\"steelblue\" stroke-width=\"2\">\n{wires}</g>\n")
    }

    fn draw_pins(&self, frame: &Frame) -> String {
        let [x, y] = frame.pixel(self.tree.points[0]).map(|middle| middle - 6.0);
        let mut svg = format!("<rect x=\"{x:.1}\" y=\"{y:.1}\" width=\"12\" height=\"12\"/>\n");
        for (number, sink) in (1..).zip(&self.sinks) {
            let [x, y] = frame.pixel(self.tree.points[number]);
            let colour = if sink.is_late() { "crimson" } else { "black" };
            svg += &format!(
                "<g fill=\"{colour}\" transform=\"translate({x:.1} {y:.1})\"><title>{:.3} ps</title>\
                 <circle r=\"4\"/><text x=\"6\" y=\"-6\">{number}</text></g>\n",
                sink.delay
            );
        }
        svg
    }
}
