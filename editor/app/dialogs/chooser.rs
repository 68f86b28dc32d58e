//! Asks for the path of a file: by the system's dialog, and by a field that works without one.

use super::{buttons, modal};
use crate::app::fields::{select, takes_tab};
use crate::app::paths;
use crate::app::theme;
use egui::{Context, Id, Ui};
use std::path::{MAIN_SEPARATOR, Path, PathBuf};
use std::sync::mpsc::{self, Receiver};
use std::time::{Duration, Instant};

/// A system dialog that comes back sooner than this never showed.
const TOO_SOON: Duration = Duration::from_millis(700);

/// What kind of file is wanted.
#[derive(Clone, Copy)]
pub struct Request {
    pub heading: &'static str,
    pub verb: &'static str,
    /// The first is added to a name that has none.
    pub extensions: &'static [&'static str],
    pub is_saving: bool,
}

pub enum Outcome {
    Waiting,
    Cancelled,
    Chosen(PathBuf),
}

pub struct Chooser {
    request: Request,
    /// What a typed name is relative to.
    folder: PathBuf,
    typed: String,
    /// The entries of the folder that was listed last, with whether each is a folder.
    listing: Option<(PathBuf, Vec<(bool, String)>)>,
    /// An existing file, which the user is being asked about.
    replacing: Option<PathBuf>,
    system: Option<(Instant, Receiver<Option<PathBuf>>)>,
    needs_focus: bool,
    /// What is wrong with the path that was last entered.
    complaint: Option<String>,
}

impl Chooser {
    pub fn new(request: Request, folder: PathBuf, name: &str) -> Self {
        Self {
            request,
            folder,
            typed: name.into(),
            listing: None,
            replacing: None,
            system: None,
            needs_focus: true,
            complaint: None,
        }
    }

    /// Opens the system's dialog too, without blocking the window.
    pub fn ask_system(&mut self, context: &Context) {
        let Request { heading, extensions, is_saving, .. } = self.request;
        let dialog = rfd::AsyncFileDialog::new().set_title(heading).set_directory(&self.folder);
        let patterns: Vec<_> = extensions.iter().map(|it| filter_pattern(it)).collect();
        let dialog = dialog.add_filter(extensions.join(", "), &patterns).set_file_name(&self.typed);
        let answer: std::pin::Pin<Box<dyn Future<Output = _> + Send>> =
            if is_saving { Box::pin(dialog.save_file()) } else { Box::pin(dialog.pick_file()) };
        let ((sender, receiver), context) = (mpsc::channel(), context.clone());
        std::thread::spawn(move || {
            // Nobody listens if a path was typed meanwhile.
            _ = sender.send(pollster::block_on(answer).map(PathBuf::from));
            context.request_repaint();
        });
        self.system = Some((Instant::now(), receiver));
    }

    pub fn show(&mut self, context: &Context) -> Outcome {
        if let Some((since, receiver)) = &self.system
            && let Ok(answer) = receiver.try_recv()
        {
            let has_shown = since.elapsed() > TOO_SOON;
            self.system = None;
            match answer {
                // The system has asked about replacing the name as it was given.
                Some(path) if path.extension().is_some() => return Outcome::Chosen(path),
                Some(path) => self.typed = self.completed(path).to_string_lossy().into_owned(),
                None if has_shown => return Outcome::Cancelled,
                None => {}
            }
        }
        modal(context, self.request.heading, 520.0, |ui| self.contents(ui))
            .unwrap_or(Outcome::Cancelled)
    }

    fn completed(&self, path: PathBuf) -> PathBuf {
        let lacks_extension =
            path.extension().is_none() && (self.request.is_saving || !path.exists());
        if lacks_extension { path.with_extension(self.request.extensions[0]) } else { path }
    }

    fn typed_path(&self) -> PathBuf {
        let typed = self.typed.trim().trim_matches('"');
        let in_home =
            typed.strip_prefix("~/").and_then(|rest| Some(std::env::home_dir()?.join(rest)));
        paths::absolute(&in_home.unwrap_or_else(|| self.folder.join(typed)))
    }

    fn contents(&mut self, ui: &mut Ui) -> Outcome {
        if let Some(path) = self.replacing.clone() {
            ui.label(format!("{} exists already.", path.display()));
            match buttons(ui, &["Replace", "Choose another name"]) {
                Some(0) => return Outcome::Chosen(path),
                Some(_) => (self.replacing, self.needs_focus) = (None, true),
                None => {}
            }
            return Outcome::Waiting;
        }
        if self.system.is_some() {
            ui.weak("Choose in the system's dialog, or type a path here.");
        }
        ui.add(
            egui::Label::new(format!("In {}{MAIN_SEPARATOR}", self.folder.display())).truncate(),
        );
        let is_picked = self.show_listing(ui);
        self.show_field(ui);
        match &self.complaint {
            Some(complaint) => ui.colored_label(theme::ERROR, complaint),
            None => ui.weak("Tab completes a name."),
        };
        let labels = [self.request.verb, "Cancel", "Make folder"];
        match buttons(ui, &labels[..2 + usize::from(self.request.is_saving)])
            .or(is_picked.then_some(0))
        {
            Some(0) => self.enter(),
            Some(2) => {
                self.make_folder();
                Outcome::Waiting
            }
            Some(_) => Outcome::Cancelled,
            None => Outcome::Waiting,
        }
    }

    fn enter(&mut self) -> Outcome {
        let path = self.typed_path();
        self.complaint = None;
        if path.is_dir() {
            self.needs_focus = true;
            (self.folder, self.typed) = (path, String::new());
            return Outcome::Waiting;
        }
        let path = self.completed(path);
        let needed = if self.request.is_saving { path.parent().unwrap_or(&path) } else { &path };
        if !needed.exists() && !crate::examples::is_built_in(&path) {
            let advice = if self.request.is_saving { " \"Make folder\" makes it." } else { "" };
            self.complaint = Some(format!("There is no {}.{advice}", needed.display()));
            return Outcome::Waiting;
        }
        if self.request.is_saving && path.exists() {
            self.replacing = Some(path);
            return Outcome::Waiting;
        }
        Outcome::Chosen(path)
    }

    /// Makes the folder that is typed, or that a typed file is in, and goes there.
    fn make_folder(&mut self) {
        let path = self.typed_path();
        let file = path.extension().and(path.file_name()).unwrap_or_default().to_string_lossy();
        let folder = path.parent().filter(|_| !file.is_empty()).unwrap_or(&path);
        self.complaint = match std::fs::create_dir_all(folder) {
            Ok(()) if folder == self.folder => Some("Type the new folder's name first.".into()),
            Ok(()) => {
                (self.folder, self.typed, self.listing) = (folder.into(), file.into(), None);
                None
            }
            Err(error) => Some(format!("Cannot make {}: {error}", folder.display())),
        };
        self.needs_focus = true;
    }

    /// Adds what all names have in common that begin as the typed one does.
    fn complete(&mut self) {
        let name =
            self.typed.split_off(self.typed.rfind(std::path::is_separator).map_or(0, |at| at + 1));
        let mut fitting = list(&self.typed_path(), self.request.extensions);
        fitting.retain(|(_, entry)| {
            entry != ".." && entry.to_lowercase().starts_with(&name.to_lowercase())
        });
        let names = fitting.iter().map(|(_, entry)| entry.clone());
        let common = names.reduce(|a, b| {
            a.chars().zip(b.chars()).take_while(|(a, b)| a == b).map(|it| it.0).collect()
        });
        self.typed += &common.filter(|common| common.len() >= name.len()).unwrap_or(name);
        self.typed.extend(matches!(fitting[..], [(true, _)]).then_some(MAIN_SEPARATOR));
    }

    fn show_field(&mut self, ui: &mut Ui) {
        let id = Id::new("typed path");
        let is_completing = takes_tab(ui, id);
        if is_completing {
            self.complete();
        }
        let end = self.typed.chars().count();
        if self.needs_focus && !ui.is_sizing_pass() {
            self.needs_focus = false;
            // All selected, so that typing replaces the suggestion.
            select(ui, id, 0..end);
        } else if is_completing {
            select(ui, id, end..end);
        }
        // Enter must leave it the keyboard, for a path that needs mending.
        let field =
            egui::TextEdit::singleline(&mut self.typed).id(id).return_key(None).lock_focus(true);
        if theme::name(
            ui.add(field.hint_text("A name or a whole path").desired_width(f32::INFINITY)),
            "Path",
        )
        .changed()
        {
            self.complaint = None;
        }
    }

    /// Returns whether a file was double-clicked.
    fn show_listing(&mut self, ui: &mut Ui) -> bool {
        let kept = self.listing.take().filter(|(listed, _)| *listed == self.folder);
        let (listed, entries) = kept
            .unwrap_or_else(|| (self.folder.clone(), list(&self.folder, self.request.extensions)));
        let mut is_picked = false;
        egui::Frame::new().fill(theme::FIELD).inner_margin(4.0).corner_radius(3.0).show(ui, |ui| {
            ui.spacing_mut().item_spacing.y = 0.0;
            let area = egui::ScrollArea::vertical().id_salt(&listed).auto_shrink(false);
            area.max_height(220.0).min_scrolled_height(220.0).show_rows(
                ui,
                20.0,
                entries.len(),
                |ui, rows| {
                    for (is_folder, name) in &entries[rows] {
                        let label = format!("{} {name}", if *is_folder { "🗀" } else { "🗋" });
                        let entry = ui.add(
                            egui::Button::selectable(*name == self.typed, label)
                                .sense(egui::Sense::CLICK),
                        );
                        if entry.clicked() && *is_folder {
                            self.folder = if name == ".." {
                                listed.parent().unwrap_or(&listed).into()
                            } else {
                                listed.join(name)
                            };
                        } else if entry.clicked() {
                            self.typed = name.clone();
                        }
                        self.needs_focus |= entry.clicked();
                        is_picked |= entry.double_clicked() && !is_folder;
                    }
                },
            );
        });
        self.listing = Some((listed, entries));
        is_picked
    }
}

/// An extension as the system's dialog must get it to show files in any letter case. For a portal
/// and for zenity, rfd puts it in a glob, where case counts. Windows and macOS take no globs.
fn filter_pattern(extension: &str) -> String {
    if cfg!(any(windows, target_os = "macos")) {
        return extension.into();
    }
    let either_case = |letter: char| match letter {
        'a'..='z' => format!("[{letter}{}]", letter.to_ascii_uppercase()),
        _ => letter.into(),
    };
    extension.chars().map(either_case).collect()
}

/// Folders first, and then the files that fit.
fn list(folder: &Path, extensions: &[&str]) -> Vec<(bool, String)> {
    let fits =
        |name: &str| extensions.iter().any(|it| name.to_lowercase().ends_with(&format!(".{it}")));
    let entries = std::fs::read_dir(folder).into_iter().flatten().flatten();
    let entries = entries
        .filter_map(|entry| Some((entry.path().is_dir(), entry.file_name().into_string().ok()?)));
    let mut entries: Vec<_> = entries
        .filter(|(is_folder, name)| !name.starts_with('.') && (*is_folder || fits(name)))
        .collect();
    entries.extend(folder.parent().map(|_| (true, "..".into())));
    entries.sort_by_cached_key(|(is_folder, name)| (!is_folder, name.to_lowercase()));
    entries
}

/// Whether asking for the system's dialog can succeed. On Linux it takes a portal or zenity.
pub fn system_has_dialogs() -> bool {
    let variable = |name| std::env::var_os(name).unwrap_or_default();
    cfg!(any(windows, target_os = "macos"))
        || !variable("DBUS_SESSION_BUS_ADDRESS").is_empty()
        || Path::new(&variable("XDG_RUNTIME_DIR")).join("bus").exists()
        || std::env::split_paths(&variable("PATH")).any(|folder| folder.join("zenity").is_file())
}

#[cfg(all(test, target_os = "linux"))]
mod tests {
    #[test]
    fn filters_match_either_letter_case() {
        assert_eq!(super::filter_pattern("jpg"), "[jJ][pP][gG]");
        assert_eq!(super::filter_pattern("plan.ron"), "[pP][lL][aA][nN].[rR][oO][nN]");
    }
}
