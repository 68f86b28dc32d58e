//! Drives the whole editor as a user does, by the labels of its widgets, with no window and no GL.

mod canvas;
mod cost;
mod faults;
mod files;
mod framing;
mod habits;
mod insight;
mod inspector;
mod layout;
mod legibility;
mod organizing;
mod reloading;
mod seeing;
mod starting;
mod timeline;
mod tracks;
mod undo;
mod viewport;

use super::diagram::{Item, selected_nodes};
use super::editor::{Editor, Host};
use super::files::OpenFile;
use super::playback::Timeline;
use egui::{Event, Key, Modifiers, PointerButton, Pos2, Rect, vec2};
use egui_kittest::Harness;
use egui_kittest::kittest::Queryable;
use emberwire_nodes::{Graph, Registry, Setting};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};
use tempfile::TempDir;

const CONTROL: Modifiers = Modifiers::COMMAND;
const SHIFT: Modifiers = Modifiers::SHIFT;

/// A fountain, and two nodes that are not wired yet.
const FOUNTAIN: &str = r#"
    (id: "jet", kind: "rate_emitter", at: (200, 0), values: {"rate": 60}),
    (id: "aim", kind: "cone_velocity", at: (200, 110), values: {"speed": 4}, wires: {"particles": "jet"}),
    (id: "fall", kind: "gravity", at: (200, 250), wires: {"particles": "aim"}),
    (id: "draw", kind: "sprite_renderer", at: (200, 340), wires: {"particles": "fall"}),
    (id: "brake", kind: "drag", at: (480, 200)),
    (id: "pace", kind: "random", at: (0, 100), values: {"min": 6, "max": 8}),
"#;

fn graph_text(nodes: &str) -> String {
    format!("(version: 1, nodes: [{nodes}])")
}

struct Rig {
    harness: Harness<'static, Editor>,
    folder: TempDir,
}

fn start(folder: &Path, file: OpenFile) -> Harness<'static, Editor> {
    let host = || Host { recovery_folder: Some(folder.join("recovery")), has_dialogs: false };
    // The harness makes its context itself, so the editor that it starts with is a stand-in.
    let idle = Editor::new(
        &egui::Context::default(),
        Registry::standard(),
        OpenFile::untitled(),
        Host { recovery_folder: None, ..host() },
    );
    let frame = |ui: &mut egui::Ui, editor: &mut Editor| {
        editor.look_after_files(ui);
        editor.show(ui);
    };
    let builder =
        Harness::builder().with_size([1600.0, 900.0]).with_step_dt(1.0 / 60.0).with_max_steps(1);
    let mut harness = builder.build_ui_state(frame, idle);
    *harness.state_mut() = Editor::new(&harness.ctx.clone(), Registry::standard(), file, host());
    harness.state_mut().preview.timeline.is_playing = false;
    harness.run_steps(2);
    harness
}

impl Rig {
    /// The editor, paused, on `effect.ron` with these nodes.
    fn new(nodes: &str) -> Self {
        Self::with_files(&[("effect.ron", graph_text(nodes).as_bytes())])
    }

    /// Opens the first of these files.
    fn with_files(files: &[(&str, &[u8])]) -> Self {
        let folder = tempfile::Builder::new().prefix("effets d'été ").tempdir().unwrap();
        for (name, bytes) in files {
            std::fs::create_dir_all(folder.path().join(name).parent().unwrap()).unwrap();
            std::fs::write(folder.path().join(name), bytes).unwrap();
        }
        let file = OpenFile::open(&folder.path().join(files[0].0)).unwrap();
        Self { harness: start(folder.path(), file), folder }
    }

    fn example(name: &str) -> Self {
        let folder = tempfile::tempdir().unwrap();
        let file = OpenFile::open(&crate::examples::path(name).unwrap()).unwrap();
        Self { harness: start(folder.path(), file), folder }
    }

    /// Makes the window 1280 by 720.
    fn small(mut self) -> Self {
        self.harness.set_size(vec2(1280.0, 720.0));
        self.settle();
        self
    }

    fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    fn editor(&self) -> &Editor {
        self.harness.state()
    }

    fn graph(&self) -> &Graph {
        self.editor().workspace.top().file.document.graph()
    }

    fn is_modified(&self) -> bool {
        self.editor().workspace.top().file.document.is_modified()
    }

    fn timeline(&self) -> &Timeline {
        &self.editor().preview.timeline
    }

    fn hash(&self) -> u64 {
        self.timeline().instance().state_hash()
    }

    fn selected(&self) -> Vec<&str> {
        selected_nodes(&self.editor().workspace.top().selection).collect()
    }

    /// What feeds an input, or nothing.
    fn wire(&self, node: &str, input: &str) -> String {
        self.graph()
            .node(node)
            .unwrap()
            .wires
            .get(input)
            .map(ToString::to_string)
            .unwrap_or_default()
    }

    fn setting(&self, node: &str, input: &str) -> Setting {
        let card = self.editor().preview.diagram.card(node).unwrap();
        card.setting(self.graph().node(node).unwrap(), input).unwrap()
    }

    #[track_caller]
    fn assert_no_overlaps(&self) {
        assert_no_overlaps(self.editor().preview.diagram.items().collect());
    }

    /// Runs a few frames, and on a busy machine as many more as a short seek takes.
    fn settle(&mut self) {
        self.harness.run_steps(3);
        while self.timeline().seeking().is_some() && self.timeline().time() < 100.0 {
            self.harness.run_steps(2);
        }
    }

    /// Lets time pass on the editor's clock alone.
    fn skip(&mut self, seconds: f64) {
        self.harness.input_mut().time = Some(self.harness.ctx.time() + seconds);
        self.harness.step();
        self.harness.input_mut().time = None;
    }

    /// Runs frames until something holds that another thread or a long seek brings about.
    #[track_caller]
    fn wait_for(&mut self, holds: impl Fn(&Self) -> bool) {
        let deadline = Instant::now() + Duration::from_secs(60);
        while !holds(self) {
            assert!(Instant::now() < deadline, "it never came about");
            std::thread::sleep(Duration::from_millis(2));
            self.harness.step();
        }
        self.settle();
    }

    /// Whether any label has this in it.
    fn shows(&self, text: &str) -> bool {
        self.harness.query_all_by_label_contains(text).next().is_some()
    }

    /// All the text that the last frame painted, widget or not.
    fn texts(&self) -> impl Iterator<Item = &egui::epaint::TextShape> {
        self.harness.output().shapes.iter().filter_map(|clipped| match &clipped.shape {
            egui::Shape::Text(text) => Some(text),
            _ => None,
        })
    }

    fn painted(&self) -> Vec<&str> {
        self.texts().map(|text| text.galley.text()).collect()
    }

    fn paints(&self, part: &str) -> bool {
        self.painted().iter().any(|text| text.contains(part))
    }

    /// The widget of this label. Where a field and its caption share one, it is the field.
    #[track_caller]
    fn rect(&self, label: &str) -> Rect {
        self.harness.get_all_by_label(label).last().unwrap().rect()
    }

    #[track_caller]
    fn middle(&self, label: &str) -> Pos2 {
        self.rect(label).center()
    }

    /// A place on a node's header that is clear of its ports.
    #[track_caller]
    fn header(&self, id: &str) -> Pos2 {
        let corner = self.editor().preview.diagram.card(id).unwrap().rect.min;
        self.editor().workspace.top().canvas.on_screen(corner + vec2(28.0, 9.0))
    }

    fn send(&mut self, event: Event) {
        self.harness.input_mut().events.push(event);
        self.harness.step();
    }

    fn hold(&mut self, modifiers: Modifiers) {
        self.harness.input_mut().modifiers = modifiers;
    }

    fn point_at(&mut self, place: Pos2) {
        self.send(Event::PointerMoved(place));
    }

    fn button(&mut self, pos: Pos2, button: PointerButton, pressed: bool) {
        let modifiers = self.harness.input().modifiers;
        self.send(Event::PointerButton { pos, button, pressed, modifiers });
    }

    fn click_times(&mut self, place: Pos2, button: PointerButton, times: usize) {
        // Long enough after the last click not to be its double.
        self.skip(0.7);
        self.point_at(place);
        for _ in 0..times {
            self.button(place, button, true);
            self.button(place, button, false);
        }
        self.settle();
    }

    fn click_at(&mut self, place: Pos2) {
        self.click_times(place, PointerButton::Primary, 1);
    }

    #[track_caller]
    fn click(&mut self, label: &str) {
        self.click_at(self.middle(label));
    }

    /// Clicks an entry of a menu, whose label goes on with its shortcut.
    #[track_caller]
    fn choose(&mut self, menu: &str, entry: &str) {
        self.click(menu);
        self.click_at(
            self.harness.get_all_by_label_contains(entry).last().unwrap().rect().center(),
        );
    }

    #[track_caller]
    fn select(&mut self, id: &str) {
        self.click_at(self.header(id));
    }

    #[track_caller]
    fn select_all_of(&mut self, ids: &[&str]) {
        self.select(ids[0]);
        self.hold(SHIFT);
        ids[1..].iter().for_each(|id| self.select(id));
        self.hold(Modifiers::NONE);
    }

    /// Saves `effect.ron`, and reads it back.
    #[track_caller]
    fn assert_saved_whole(&mut self) {
        self.press_with(CONTROL, Key::S);
        assert_eq!(Graph::from_ron(&self.read("effect.ron")).unwrap(), *self.graph());
    }

    /// Presses and moves, but does not let go.
    fn pull(&mut self, from: Pos2, to: Pos2) {
        self.point_at(from);
        self.button(from, PointerButton::Primary, true);
        for step in 1..=4 {
            self.point_at(from.lerp(to, step as f32 / 4.0));
        }
    }

    fn let_go(&mut self, at: Pos2) {
        self.button(at, PointerButton::Primary, false);
        self.settle();
    }

    fn drag(&mut self, from: Pos2, to: Pos2) {
        self.pull(from, to);
        self.let_go(to);
    }

    #[track_caller]
    fn drag_by(&mut self, label: &str, x: f32, y: f32) {
        self.drag(self.middle(label), self.middle(label) + vec2(x, y));
    }

    #[track_caller]
    fn connect(&mut self, output: &str, input: &str) {
        self.drag(self.middle(&format!("Output {output}")), self.middle(&format!("Input {input}")));
    }

    fn press_with(&mut self, modifiers: Modifiers, key: Key) {
        self.harness.key_press_modifiers(modifiers, key);
        self.settle();
    }

    fn press(&mut self, key: Key) {
        self.press_with(Modifiers::NONE, key);
    }

    fn write(&mut self, text: &str) {
        self.send(Event::Text(text.into()));
        self.harness.step();
    }

    fn enter(&mut self, text: &str) {
        self.write(text);
        self.press(Key::Enter);
    }

    /// Replaces what a field holds.
    #[track_caller]
    fn fill(&mut self, label: &str, text: &str) {
        self.click(label);
        self.press_with(CONTROL, Key::A);
        self.enter(text);
    }

    fn seek(&mut self, seconds: f64) {
        self.fill("Time", &seconds.to_string());
    }

    fn undo(&mut self) {
        self.press_with(CONTROL, Key::Z);
    }

    fn drop_file(&mut self, name: &str) {
        let file = egui::DroppedFile { path: Some(self.path(name)), ..Default::default() };
        self.harness.input_mut().dropped_files.push(file);
        self.settle();
    }
}

#[track_caller]
fn assert_no_overlaps(items: Vec<(Item, Rect)>) {
    for (index, (item, rect)) in items.iter().enumerate() {
        for (other, other_rect) in &items[..index] {
            assert!(!rect.intersects(*other_rect), "{item:?} overlaps {other:?}");
        }
    }
}

/// A PNG file of one color.
fn png(width: u32, height: u32) -> Vec<u8> {
    let mut bytes = std::io::Cursor::new(Vec::new());
    let picture = image::RgbaImage::from_pixel(width, height, image::Rgba([255, 0, 0, 255]));
    picture.write_to(&mut bytes, image::ImageFormat::Png).unwrap();
    bytes.into_inner()
}

/// The hash of a graph after some steps, as a game would get it.
fn hash_after(graph: &Graph, steps: u64) -> u64 {
    let mut instance =
        emberwire_runtime::Effect::from_bytes(graph.to_ron().as_bytes()).unwrap().spawn();
    instance.run_steps(steps);
    instance.state_hash()
}
