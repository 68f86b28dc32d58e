//! `emberwire nodes`

use super::{Failure, output, reference};
use emberwire_nodes::{Input, NodeKind, Registry, Value};
use serde_json::json;

/// List the kinds of node, or the ports of some
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  emberwire nodes\n  emberwire nodes turbulence\n  \
    emberwire nodes --json")]
pub struct Arguments {
    /// A kind to describe, or a word to search the names, synonyms and help for
    #[arg(value_name = "KIND")]
    word: Option<String>,
    /// Print an array of objects with `kind`, `inputs` and `outputs`
    #[arg(long)]
    json: bool,
    /// Print the node reference of the manual
    #[arg(long, conflicts_with = "json")]
    markdown: bool,
}

pub fn run(arguments: Arguments, registry: &Registry) -> Result<(), Failure> {
    let word = arguments.word.unwrap_or_default().to_lowercase();
    let mentions = |kind: &&NodeKind| {
        let mut texts = [&kind.name, &kind.help].into_iter().chain(&kind.synonyms);
        texts.any(|text| text.to_lowercase().contains(&word))
    };
    let mut kinds: Vec<&NodeKind> = match registry.get(&word) {
        Some(kind) => vec![kind],
        None => registry.kinds().filter(mentions).collect(),
    };
    kinds.sort_by_key(|kind| kind.family);
    match kinds[..] {
        [] => {
            Err(Failure::new(format_args!("no node matches {word:?}; `emberwire nodes` lists all")))
        }
        _ if arguments.json => output::print_json(&kinds.into_iter().map(kind_json).collect()),
        _ if arguments.markdown => output::print(reference::markdown(&kinds).to_string()),
        [kind] => output::print(reference::details(kind).to_string()),
        _ => output::print(reference::summaries(&kinds).to_string()),
    }
}

fn kind_json(kind: &NodeKind) -> serde_json::Value {
    let outputs = kind.outputs.iter().map(
        |output| json!({"name": output.name, "type": output.port_type.name(), "help": output.help}),
    );
    json!({
        "kind": kind.name,
        "family": kind.family.title(),
        "help": kind.help,
        "synonyms": kind.synonyms,
        "inputs": kind.inputs.iter().map(input_json).collect::<Vec<_>>(),
        "outputs": outputs.collect::<Vec<_>>(),
    })
}

fn input_json(input: &Input) -> serde_json::Value {
    // JSON has no infinity, so a missing limit is null.
    let [min, max] = input.limits;
    json!({
        "name": input.name,
        "type": input.port_type.name(),
        "default": input.default.as_ref().map(|default| value_json(default.into())),
        "unwired": input.unwired,
        "unit": input.unit,
        "choices": input.choices,
        "min": min,
        "max": max,
        "wirable": input.wirable,
        "help": input.help,
    })
}

fn value_json(value: Value) -> serde_json::Value {
    match value {
        Value::Number(number) => number.into(),
        Value::Bool(flag) => flag.into(),
        Value::Text(text) => text.into(),
        Value::List(items) => items.into_iter().map(value_json).collect(),
        other => other.to_string().into(),
    }
}
