//! Describes kinds of node from their declarations, for a terminal and for the manual.

use emberwire_nodes::{Input, NodeKind, PortType, Value};
use std::fmt::{self, Display};

const PREFACE: &str = "\
# Nodes

Every kind of node, with its ports and their defaults. This page is the output of
`emberwire nodes --markdown`; to change it, change the node's declaration.

- A missing value takes the default shown. [File formats](file-formats.md) says how values are written.
- A *chain* node has an input and an output named `particles`, which are not listed.
- A number, a vector or a color takes a wire, unless it is marked *no wire*. One marked *per step*
  takes only a wire that is the same for all particles.
- An input marked ± has a second one, such as `speed_variation` for `speed`. It is 0 by default,
  and draws evenly within that distance to either side.
";

fn families<'a>(
    kinds: &'a [&'a NodeKind],
) -> impl Iterator<Item = (&'static str, &'a [&'a NodeKind])> {
    kinds.chunk_by(|a, b| a.family == b.family).map(|family| (family[0].family.title(), family))
}

/// One line for each kind, under the title of its family.
pub fn summaries(kinds: &[&NodeKind]) -> impl Display {
    fmt::from_fn(move |f| {
        let width = kinds.iter().map(|kind| kind.name.len()).max().unwrap_or(0);
        for (title, family) in families(kinds) {
            writeln!(f, "{title}")?;
            for kind in family {
                let summary = kind.help.split_inclusive(". ").next().unwrap_or_default();
                writeln!(f, "  {:width$}  {}", kind.name, summary.trim_end())?;
            }
            writeln!(f)?;
        }
        writeln!(f, "`emberwire nodes KIND` lists the ports of one.")
    })
}

/// One kind with all its ports.
pub fn details(kind: &NodeKind) -> impl Display {
    fmt::from_fn(move |f| {
        writeln!(f, "{}: {}", kind.name, kind.help)?;
        for input in &kind.inputs {
            let default = default(input).map(|value| format!(" = {value}")).unwrap_or_default();
            writeln!(f, "\n  {}{default} ({})\n      {}", input.name, takes(input), input.help)?;
        }
        for output in &kind.outputs {
            let port_type = output.port_type.name();
            writeln!(f, "\n  output {} ({port_type})\n      {}", output.name, output.help)?;
        }
        Ok(())
    })
}

/// The manual's page.
pub fn markdown(kinds: &[&NodeKind]) -> impl Display {
    fmt::from_fn(move |f| {
        writeln!(f, "{PREFACE}\n| family | kinds |\n|---|---|")?;
        for (title, family) in families(kinds) {
            let links: Vec<_> =
                family.iter().map(|kind| format!("[`{0}`](#{0})", kind.name)).collect();
            writeln!(f, "| {title} | {} |", links.join(", "))?;
        }
        for (title, family) in families(kinds) {
            writeln!(f, "\n## {title}")?;
            family.iter().try_for_each(|kind| write_section(f, kind))?;
        }
        Ok(())
    })
}

fn write_section(f: &mut fmt::Formatter<'_>, kind: &NodeKind) -> fmt::Result {
    let is_link = |name: &str, port_type| name == "particles" && port_type == PortType::Particles;
    let in_chain = kind.inputs.iter().any(|input| is_link(&input.name, input.port_type))
        && kind.outputs.iter().any(|output| is_link(&output.name, output.port_type));
    writeln!(f, "\n### {}\n\n{}{}", kind.name, if in_chain { "*Chain.* " } else { "" }, kind.help)?;

    let is_variation = |input: &Input| {
        input.name.strip_suffix("_variation").is_some_and(|mean| kind.find_input(mean).is_some())
    };
    let is_listed = |input: &&Input| {
        !(is_variation(input) || in_chain && is_link(&input.name, input.port_type))
    };
    for (row, input) in kind.inputs.iter().filter(is_listed).enumerate() {
        if row == 0 {
            writeln!(f, "\n| input | takes | default | meaning |\n|---|---|---|---|")?;
        }
        let varies = kind.find_input(&format!("{}_variation", input.name)).map_or("", |_| " ±");
        let default = default(input).map(|value| format!("`{value}`")).unwrap_or_default();
        let help = input.help.replace('|', "\\|");
        writeln!(f, "| `{}`{varies} | {} | {default} | {help} |", input.name, takes(input))?;
    }
    let outputs =
        kind.outputs.iter().filter(|output| !(in_chain && is_link(&output.name, output.port_type)));
    for (row, output) in outputs.enumerate() {
        let gap = if row == 0 { "\n" } else { "" };
        writeln!(
            f,
            "{gap}- Output `{}` ({}): {}",
            output.name,
            output.port_type.name(),
            output.help
        )?;
    }
    Ok(())
}

fn default(input: &Input) -> Option<String> {
    input
        .unwired
        .map(Into::into)
        .or_else(|| input.default.as_ref().map(|default| Value::from(default).to_string()))
}

/// The type, the unit, the limits and the wires that an input allows.
fn takes(input: &Input) -> String {
    let choices = input.choices.join(" / ");
    let mut parts = vec![match input.port_type {
        PortType::Choice => choices,
        PortType::Number if input.whole => "whole number".into(),
        other if choices.is_empty() => other.name().into(),
        other => format!("{}, or {choices}", other.name()),
    }];
    parts.extend((!input.unit.is_empty()).then(|| input.unit.into()));
    parts.extend(
        match input.limits.map(|limit| limit.is_finite().then_some(Value::Number(limit))) {
            [Some(low), Some(high)] => Some(format!("{low} to {high}")),
            [Some(low), None] => Some(format!("at least {low}")),
            [None, Some(high)] => Some(format!("at most {high}")),
            [None, None] => None,
        },
    );
    match (input.port_type.is_value(), input.wirable, input.per_step) {
        (true, false, _) => parts.push("no wire".into()),
        (true, true, true) => parts.push("per step".into()),
        _ => {}
    }
    parts.join(", ")
}
