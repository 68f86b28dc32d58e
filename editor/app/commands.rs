//! What panels, menus and keys can ask of the editor.

use super::diagram::{Item, Port};
use super::document::Edit;
use egui::{Event, Key, KeyboardShortcut, Modifiers};
use emberwire_nodes::PortType;
use std::path::PathBuf;

pub enum Command {
    Edit(Box<Edit>),
    Action(Action),
    Open(PathBuf),
    /// A file that was dropped on the window.
    Drop(PathBuf),
    Paste(String),
    /// Selects a node and brings it into sight.
    Select(String),
    /// The same for anything on the canvas, and comes near enough to read it.
    Show(Item),
    /// Switches the solo of one node.
    Solo(String),
    /// Switches the solo of the layer whose emitter has this path.
    Isolate(String),
    /// The same for hiding it.
    Hide(String),
    /// Opens a curve or a gradient in the large editor.
    Enlarge(Port),
    /// Brings the picked particle's tab to the front.
    ShowParticle,
    /// Asks for the file of an input of this type.
    Browse(Port, PortType),
    /// Closes groups until this many graphs are open.
    Leave(usize),
    /// Tells the user why something did not happen.
    Complain(String),
}

impl From<Edit> for Command {
    fn from(edit: Edit) -> Self {
        Self::Edit(Box::new(edit))
    }
}

impl From<Action> for Command {
    fn from(action: Action) -> Self {
        Self::Action(action)
    }
}

const NONE: Modifiers = Modifiers::NONE;
const SHIFT: Modifiers = Modifiers::SHIFT;
const CONTROL: Modifiers = Modifiers::COMMAND;
const BOTH: Modifiers = Modifiers::COMMAND.plus(Modifiers::SHIFT);

/// Declares each action once, with its label and its keys. Menus show the first key.
macro_rules! actions {
    ($($action:ident $label:literal $([$modifiers:ident $key:ident])*,)*) => {
        /// What a menu entry or a key does.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Action { $($action,)* }

        impl Action {
            const ALL: &[Self] = &[$(Self::$action,)*];

            pub fn label(self) -> &'static str {
                match self { $(Self::$action => $label,)* }
            }

            fn shortcuts(self) -> &'static [KeyboardShortcut] {
                match self {
                    $(Self::$action => const { &[$(KeyboardShortcut::new($modifiers, Key::$key),)*] },)*
                }
            }
        }
    };
}

actions! {
    New "New…" [CONTROL N],
    Open "Open…" [CONTROL O],
    Gallery "Gallery…" [BOTH O],
    Save "Save" [CONTROL S],
    SaveAs "Save As…" [BOTH S],
    Revert "Reload from disk",
    Export "Export plan…" [CONTROL E],
    Bake "Render to pictures…" [CONTROL R] [NONE F12],
    Quit "Quit" [CONTROL Q],
    Undo "Undo" [CONTROL Z],
    Redo "Redo" [BOTH Z] [CONTROL Y],
    Cut "Cut" [CONTROL X],
    Copy "Copy" [CONTROL C],
    Paste "Paste" [CONTROL V],
    Duplicate "Duplicate" [CONTROL D] [SHIFT D],
    Delete "Delete" [NONE Delete] [NONE X] [NONE Backspace],
    SelectAll "Select all" [CONTROL A] [NONE A],
    AddNode "Add node…" [SHIFT A],
    Extend "Add next node…" [NONE E],
    AddLayer "Add layer…" [SHIFT E],
    AddChild "Add child layer…" [SHIFT C],
    Find "Find…" [CONTROL F],
    AddFrame "Put in a frame" [CONTROL J],
    LeaveFrame "Take out of its frame" [BOTH J],
    Collapse "Collapse" [NONE H],
    Preview "Preview" [NONE P],
    AddNote "Add note" [NONE N],
    Bypass "Bypass" [NONE M],
    Scenery "Scenery" [NONE B],
    Solo "Solo" [NONE S],
    MakeGroup "Make group" [CONTROL G],
    SaveGroup "Make group in a file…" [BOTH G],
    Ungroup "Ungroup" [SHIFT G],
    OpenGroup "Open group" [NONE Enter],
    CloseGroup "Close group" [SHIFT Enter],
    FrameAll "Frame all" [NONE Home],
    FrameSelection "Frame selection" [NONE F],
    Tidy "Tidy layout" [NONE L],
    Minimap "Minimap" [SHIFT M],
    Tracks "Tracks" [NONE T],
    FrameEffect "Frame the effect" [SHIFT F],
    SavedView "Go to the saved view" [NONE V],
    SaveView "Save this view in the graph" [SHIFT V],
    Listing "Compiled plan" [CONTROL P],
    ResetLayout "Reset the panels",
    Play "Play or pause" [NONE Space],
    Restart "Restart" [NONE R],
    StepBack "Step back" [NONE ArrowLeft],
    StepForward "Step forward" [NONE ArrowRight],
    Loop "Loop" [SHIFT L],
    NewSeed "New seed" [SHIFT R],
    Help "Mouse and keys" [NONE F1],
}

impl Action {
    pub fn shortcut_text(self, context: &egui::Context) -> String {
        self.shortcuts().first().map(|keys| context.format_shortcut(keys)).unwrap_or_default()
    }

    fn of_key(key: Key, held: Modifiers) -> Option<Self> {
        let is_pressed =
            |keys: &KeyboardShortcut| keys.logical_key == key && held.matches_exact(keys.modifiers);
        Self::ALL.iter().copied().find(|action| action.shortcuts().iter().any(is_pressed))
    }

    /// Whether it can be meant while text is being typed.
    fn is_about_files(self) -> bool {
        matches!(
            self,
            Self::New | Self::Open | Self::Save | Self::SaveAs | Self::Export | Self::Quit
        )
    }
}

/// Takes the shortcuts out of this frame's input, but for those of `spared`.
pub fn take_shortcuts(
    context: &egui::Context,
    spared: Option<Action>,
    commands: &mut Vec<Command>,
) {
    let is_typing = context.text_edit_focused();
    let has_focus = context.egui_wants_keyboard_input();
    let mut was_taken = false;
    let mut is_kept = |event: &Event| {
        let command = match event {
            // The letter of a shortcut must not land in the field that the shortcut opens.
            Event::Text(_) => return !was_taken,
            Event::Key { key, pressed: true, modifiers, .. } => {
                // These keys work a focused widget.
                let is_widget_key =
                    matches!(key, Key::Space | Key::Enter | Key::ArrowLeft | Key::ArrowRight);
                let action =
                    Action::of_key(*key, *modifiers).filter(|_| !(has_focus && is_widget_key));
                let action = action.filter(|&action| Some(action) != spared);
                action.filter(|action| !is_typing || action.is_about_files()).map(Command::from)
            }
            _ if is_typing => None,
            Event::Cut => Some(Action::Cut.into()),
            Event::Copy => Some(Action::Copy.into()),
            Event::Paste(text) => Some(Command::Paste(text.clone())),
            _ => None,
        };
        was_taken = command.is_some();
        commands.extend(command);
        !was_taken
    };
    context.input_mut(|input| input.events.retain(&mut is_kept));
    if is_typing && !commands.is_empty() {
        // What is half typed is entered first, so that it is saved too.
        context.memory_mut(|memory| memory.stop_text_input());
    }
}
