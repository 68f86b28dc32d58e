//! The compiler's errors and warnings, as they concern the graph on the canvas.

use emberwire_nodes::{Diagnostic, Problem, Severity};

pub struct Remark {
    pub severity: Severity,
    /// The nodes on the canvas that it is about. A fault inside a group marks the group.
    pub nodes: Vec<String>,
    pub port: Option<String>,
    /// The byte of a formula at which its fault begins.
    pub offset: Option<usize>,
    /// What to say beside the node.
    pub reason: String,
    /// What to say anywhere else.
    pub message: String,
}

#[derive(Default)]
pub struct Remarks(Vec<Remark>);

impl Remarks {
    /// `prefix` is the path of the open group, such as `outer/`, or nothing.
    pub fn new(diagnostics: &[Diagnostic], prefix: &str) -> Self {
        let on_canvas =
            |path: &String| Some(path.strip_prefix(prefix)?.split('/').next()?.to_owned());
        let remark = |diagnostic: &Diagnostic| {
            let mut nodes: Vec<String> = diagnostic.node.iter().filter_map(on_canvas).collect();
            let is_own = |id: &String| diagnostic.node == Some(format!("{prefix}{id}"));
            let port = diagnostic.port.clone().filter(|_| nodes.first().is_some_and(is_own));
            let reason = match (&port, nodes.first().is_some_and(is_own)) {
                (Some(port), _) => format!("{port}: {}", diagnostic.problem),
                (None, true) => diagnostic.problem.to_string(),
                (None, false) => diagnostic.to_string(),
            };
            if let Problem::Cycle(cycle) = &diagnostic.problem {
                nodes.extend(cycle.iter().filter_map(on_canvas));
            }
            Remark {
                severity: diagnostic.severity,
                nodes,
                port,
                offset: diagnostic.offset,
                reason,
                message: diagnostic.to_string(),
            }
        };
        let mut remarks: Vec<Remark> = diagnostics.iter().map(remark).collect();
        remarks.sort_by_key(|remark| remark.severity != Severity::Error);
        Self(remarks)
    }

    /// Adds an error that belongs to no node.
    pub fn add_error(&mut self, message: String) {
        let (severity, reason) = (Severity::Error, message.clone());
        self.0.insert(
            0,
            Remark { severity, nodes: Vec::new(), port: None, offset: None, reason, message },
        );
    }

    /// Errors come first.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = &Remark> {
        self.0.iter()
    }

    pub fn on_node(&self, id: &str) -> impl Iterator<Item = &Remark> {
        self.iter().filter(move |remark| remark.nodes.iter().any(|node| node == id))
    }

    pub fn on_port(&self, id: &str, port: &str) -> impl Iterator<Item = &Remark> {
        self.on_node(id).filter(move |remark| remark.port.as_deref() == Some(port))
    }

    pub fn worst(&self, id: &str) -> Option<Severity> {
        self.on_node(id).next().map(|remark| remark.severity)
    }
}
