//! A check report as a KLayout marker database.

use super::xml::escaped;
use super::{CheckReport, Violation};

impl CheckReport {
    /// The violations as a KLayout marker database, with a category for each kind and layer.
    pub fn to_lyrdb(&self) -> String {
        let cell = escaped(&self.design);
        let categories: String =
            self.violations.chunk_by(|a, b| a.kind == b.kind).map(category).collect();
        let items: String = self.violations.iter().map(|found| item(found, &cell)).collect();
        format!(
            "<?xml version=\"1.0\" encoding=\"utf-8\"?>\n<report-database>\n\
            <description>Design-rule violations</description>\n<generator>ripup</generator>\n\
            <top-cell>{cell}</top-cell>\n<categories>\n{categories}</categories>\n\
            <cells><cell><name>{cell}</name></cell></cells>\n\
            <items>\n{items}</items>\n</report-database>\n"
        )
    }
}

fn category(of_one_kind: &[Violation]) -> String {
    let layers: String = of_one_kind
        .chunk_by(|a, b| a.layer == b.layer)
        .map(|alike| format!("<category><name>{}</name></category>", escaped(&alike[0].layer)))
        .collect();
    let kind = of_one_kind[0].kind;
    format!("<category><name>{kind}</name><categories>{layers}</categories></category>\n")
}

fn item(violation: &Violation, cell: &str) -> String {
    let Violation { kind, layer, rect: [left, bottom, right, top], .. } = violation;
    format!(
        "<item><category>'{kind}'.{}</category><cell>{cell}</cell><multiplicity>1</multiplicity>\
        <values><value>box: ({left},{bottom};{right},{top})</value>\
        <value>text: {}</value></values></item>\n",
        quoted(layer),
        quoted(&violation.parties()),
    )
}

/// KLayout parses some elements' text once more, with quotes and backslashes of its own.
fn quoted(text: &str) -> String {
    format!("'{}'", escaped(&text.replace('\\', "\\\\").replace('\'', "\\'")))
}
