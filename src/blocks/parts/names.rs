//! The names that a part adds to those of the design.

use crate::design::{Design, NetId, PortId};

pub struct Names {
    /// No net or port of the design has it in its name.
    mark: String,
}

impl Names {
    pub fn new(design: &Design) -> Names {
        let mut mark = String::from("_seam_");
        while design.nets.names().chain(design.ports.names()).any(|name| name.contains(&mark)) {
            mark.insert(1, 's');
        }
        Names { mark }
    }

    /// The net that stands for one of the pieces of `net` in a part.
    pub fn piece(&self, design: &Design, net: NetId, number: usize) -> String {
        match number {
            0 => design.nets.name(net).to_owned(),
            _ => format!("{}{}{number}", design.nets.name(net), self.mark),
        }
    }

    /// The net of which `name` is a piece.
    pub fn whole(&self, design: &Design, name: &str) -> Option<NetId> {
        design.nets.find(name.rsplit_once(&self.mark).map_or(name, |(whole, _)| whole))
    }

    /// The port that stands for a crossing, in both of its parts.
    pub fn crossing(&self, number: usize) -> String {
        format!("{}{number}", self.mark)
    }

    /// The number of the crossing that a port stands for, if it does.
    pub fn crossing_number(&self, port: &str) -> Option<usize> {
        port.strip_prefix(&self.mark)?.parse().ok()
    }

    /// Each `PORT` of a pin is a pin in a part, since they may lie in different ones.
    pub fn port(&self, design: &Design, port: PortId) -> String {
        match design.ports[port].first {
            None => design.ports.name(port).to_owned(),
            Some(_) => format!("{}port{}", self.mark, port.index()),
        }
    }

    /// What the ports that a part does not wire give as their net.
    pub fn no_net(&self) -> String {
        format!("{}unused", self.mark)
    }
}
