//! Elmore delay and slew at each sink.

use std::fmt::Write;

use super::Parasitics;
use crate::design::NetId;
use crate::timing::table::Timing;

impl Parasitics<'_> {
    /// A line for each sink that a driver reaches: its net, its name, and the Elmore delay and slew
    /// of a step in picoseconds. Driver resistances and pin loads count if `timing` has them.
    pub fn delay_report(&self, timing: Option<&Timing>) -> String {
        let mut text = String::from("# net\tsink\telmore_ps\tslew_ps\n");
        for net in self.wired_nets() {
            let (name, terminals) = (self.design.nets.name(net), &self.design.nets[net].terminals);
            let Some(driver) = terminals.iter().position(|&it| self.design.drives(it)) else {
                let _ = writeln!(text, "# {name} has no driver");
                continue;
            };
            for (&terminal, delay) in terminals.iter().zip(self.elmore(net, driver, timing)) {
                let Some(delay) = delay.filter(|_| !self.design.drives(terminal)) else { continue };
                // One pole takes ln 9 time constants from 10% to 90%.
                let (sink, slew) = (self.design.terminal_name(terminal), 9_f64.ln() * delay);
                let _ = writeln!(text, "{name}\t{sink}\t{delay:.4}\t{slew:.4}");
            }
        }
        text
    }

    /// By node; none where the driver does not reach.
    fn elmore(&self, net: NetId, driver: usize, timing: Option<&Timing>) -> Vec<Option<f64>> {
        let network = &self.networks[net.index()];
        let mut downstream = self.capacitors[net.index()].grounded();
        for (node, terminal) in self.design.nets[net].terminals.iter().enumerate() {
            downstream[node] += timing.and_then(|it| it.sinks.get(terminal)?.load).unwrap_or(0.0);
        }
        let mut links = vec![Vec::new(); network.nodes];
        for &([a, b], kilohms) in &network.resistors {
            links[a].push((b, kilohms));
            links[b].push((a, kilohms));
        }
        // Each node after its parent, with that parent and the resistance between them.
        let (mut order, mut stack) = (Vec::new(), vec![(driver, driver)]);
        while let Some((node, parent)) = stack.pop() {
            for &(child, kilohms) in links[node].iter().filter(|link| link.0 != parent) {
                order.push((child, node, kilohms));
                stack.push((child, node));
            }
        }
        for &(node, parent, _) in order.iter().rev() {
            downstream[parent] += downstream[node];
        }
        let source = timing.and_then(|it| it.drivers.get(&net).copied()).unwrap_or(0.0);
        let mut delays = vec![None; network.nodes];
        delays[driver] = Some(source * downstream[driver]);
        for (node, parent, kilohms) in order {
            delays[node] = delays[parent].map(|delay| delay + kilohms * downstream[node]);
        }
        delays
    }
}
