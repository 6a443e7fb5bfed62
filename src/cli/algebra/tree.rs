//! The tree of `check --tree`: drawn in text, nested in JSON, and a table in the other formats.

use std::io::Write;

use serde::ser::{Serialize, SerializeStruct, Serializer};

use crate::cli::output::{Format, Outcome, Output, Quoted};
use crate::cli::table::Table;
use crate::{Notation, Tree};

const COLUMNS: [&str; 7] = [
    "level",
    "index",
    "size",
    "constant",
    "degree",
    "drops",
    "remainder",
];

pub(super) struct Node<'a>(pub(super) &'a Tree);

impl Node<'_> {
    /// Writes the tree of the polynomial called `name`.
    pub(super) fn write(&self, out: &mut Output, name: &str) -> Outcome {
        if out.format == Format::Text {
            writeln!(out)?;
            return draw(out, self.0, "", "");
        }
        let mut table = Table::new(&format!("{name}_tree"), &COLUMNS);
        tabulate(&mut table, self.0, out.format);
        out.table(&table)
    }
}

fn draw(out: &mut Output, tree: &Tree, branch: &str, indent: &str) -> Outcome {
    let Tree {
        coset,
        polynomial,
        children,
    } = tree;
    let (index, level, size) = (coset.index(), coset.level(), coset.size());
    write!(
        out,
        "{branch}S_{index}^{level}, x^{size} = {}: {polynomial}",
        coset.constant()
    )?;
    if let (true, Some(from), Some(to)) = (
        tree.degree_drops(),
        tree.degree_without_drop(),
        polynomial.degree(),
    ) {
        write!(out, "  [degree drops from {from} to {to}]")?;
    }
    writeln!(out)?;
    for (child, (branch, below)) in children.iter().zip([("├─ ", "│  "), ("└─ ", "   ")])
    {
        draw(
            out,
            child,
            &format!("{indent}{branch}"),
            &format!("{indent}{below}"),
        )?;
    }
    Ok(())
}

fn tabulate(table: &mut Table, tree: &Tree, format: Format) {
    let Tree {
        coset,
        polynomial,
        children,
    } = tree;
    table.push([
        coset.level().to_string(),
        coset.index().to_string(),
        coset.size().to_string(),
        coset.constant().to_string(),
        polynomial
            .degree()
            .map(|degree| degree.to_string())
            .unwrap_or_default(),
        tree.degree_drops().to_string(),
        match format {
            Format::Latex => format!("${}$", polynomial.display(Notation::Latex)),
            Format::Gp | Format::Sage => polynomial.display(Notation::Code).to_string(),
            _ => polynomial.to_string(),
        },
    ]);
    for child in children {
        tabulate(table, child, format);
    }
}

impl Serialize for Node<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let Tree {
            coset,
            polynomial,
            children,
        } = self.0;
        let mut node = serializer.serialize_struct("Node", 8)?;
        node.serialize_field("level", &coset.level())?;
        node.serialize_field("index", &Quoted(coset.index()))?;
        node.serialize_field("size", &Quoted(coset.size()))?;
        node.serialize_field("constant", &Quoted(coset.constant()))?;
        node.serialize_field("degree", &polynomial.degree().map(Quoted))?;
        node.serialize_field("drops", &self.0.degree_drops())?;
        node.serialize_field("terms", polynomial)?;
        node.serialize_field("children", &children.iter().map(Node).collect::<Vec<_>>())?;
        node.end()
    }
}
