//! Which wires can be made.

use super::{Card, Diagram, Link, Port};
use emberwire_nodes::PortType;

/// Why two ports cannot be wired.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum Refusal {
    #[error("A wire runs from an output to an input")]
    SameSide,
    #[error("That would make a cycle: {0} already depends on {1}")]
    Cycle(String, String),
    #[error("A node cannot feed itself")]
    Itself,
    #[error("A {} does not fit a number: put a Split node between them", .0.name())]
    Narrowing(PortType),
    #[error("The input {input} takes {}, but this wire carries {}", phrase(*.takes), phrase(*.carried))]
    Types { input: String, takes: PortType, carried: PortType },
    #[error("The input {0} takes no wire: set it in the inspector")]
    Fixed(String),
    #[error("No input of {0} takes {what}", what = phrase(*.1))]
    NoInput(String, PortType),
    #[error("No output of {0} gives {what}", what = phrase(*.1))]
    NoOutput(String, PortType),
    #[error("This program does not know that port")]
    Unknown,
}

fn phrase(port_type: PortType) -> String {
    match port_type {
        PortType::Particles => "particles".into(),
        PortType::Event => "events".into(),
        other => format!("a {}", other.name()),
    }
}

impl Diagram {
    /// Whether a wire can run from an output to an input.
    pub fn check(&self, source: &Port, target: &Port) -> Result<(), Refusal> {
        let from = self.index(&source.node).ok_or(Refusal::Unknown)?;
        let to = self.index(&target.node).ok_or(Refusal::Unknown)?;
        let carried = self.cards[from].output(&source.name).ok_or(Refusal::Unknown)?.port_type;
        let input = self.cards[to].declared(&target.name).ok_or(Refusal::Unknown)?;
        if from == to {
            Err(Refusal::Itself)
        } else if !input.wirable {
            Err(Refusal::Fixed(input.name.clone()))
        } else if carried.is_value() && input.port_type.is_value() && !carried.fits(input.port_type)
        {
            Err(Refusal::Narrowing(carried))
        } else if !carried.fits(input.port_type) {
            Err(Refusal::Types { input: input.name.clone(), takes: input.port_type, carried })
        } else if self.downstream([to], |_| true)[from] {
            Err(Refusal::Cycle(source.node.clone(), target.node.clone()))
        } else {
            Ok(())
        }
    }

    /// The input and the output by which a card can stand in a link.
    pub fn way_through(&self, card: &Card, link: &Link) -> Option<(Port, Port)> {
        let inputs = card.inputs.iter().map(|socket| Port::new(&card.id, &socket.name));
        let mut inputs = inputs.filter(|input| self.check(&link.source, input).is_ok());
        let outputs = card.outputs.iter().map(|socket| Port::new(&card.id, &socket.name));
        let mut outputs = outputs.filter(|output| self.check(output, &link.target).is_ok());
        Some((inputs.find(|input| self.link_into(input).is_none())?, outputs.next()?))
    }
}
