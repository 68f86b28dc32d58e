//! The editor with no window, for the benchmarks.

use super::editor::{Editor, Host};
use super::files::OpenFile;
use super::viewport::Screen;
use crate::bake::Headless;
use egui::{Context, Event, Pos2, RawInput, Rect, vec2};
use emberwire_nodes::{Graph, Registry};
use std::error::Error;

/// An editor, and the frames that it has run.
pub struct EditorBench {
    editor: Editor,
    context: Context,
    frames: u32,
    /// Last, so that it is dropped after what was made with it.
    gl: Option<(three_d::Context, Headless)>,
}

impl EditorBench {
    /// At 1600 by 900, paused at some second, with all of the graph in view.
    pub fn new(graph: Graph, seconds: f64) -> Self {
        Self::on(OpenFile::starting_with(graph), seconds)
    }

    /// The same for an example, with a viewport that draws.
    pub fn drawing(example: &str, seconds: f64) -> Result<Self, Box<dyn Error + Send + Sync>> {
        let mut bench = Self::on(
            OpenFile::open(&crate::examples::path(example).ok_or("no such example")?)
                .map_err(|error| error.to_string())?,
            seconds,
        );
        let headless = Headless::new()?;
        let context = headless.three_d()?;
        bench.editor.viewport.screen = Some(Screen::new(context.clone())?);
        bench.gl = Some((context, headless));
        Ok(bench)
    }

    fn on(file: OpenFile, seconds: f64) -> Self {
        let (context, host) =
            (Context::default(), Host { recovery_folder: None, has_dialogs: false });
        let mut bench = Self {
            editor: Editor::new(&context, Registry::standard(), file, host),
            context,
            frames: 0,
            gl: None,
        };
        bench.editor.preview.timeline.is_playing = false;
        bench.editor.preview.timeline.seek_to(seconds);
        while bench.frames < 3
            || bench.editor.preview.timeline.wants_frame()
            || bench.editor.workspace.top().canvas.is_routing()
        {
            bench.move_pointer();
        }
        bench
    }

    /// One frame, up to the triangles of its widgets and the viewport's finished picture.
    pub fn move_pointer(&mut self) {
        self.frames += 1;
        let input = RawInput {
            screen_rect: Some(Rect::from_min_size(Pos2::ZERO, vec2(1600.0, 900.0))),
            time: Some(f64::from(self.frames) / 60.0),
            events: vec![Event::PointerMoved(Pos2::new(
                100.0 + (self.frames * 7 % 700) as f32,
                300.0,
            ))],
            ..RawInput::default()
        };
        let output = self.context.run_ui(input, |ui| self.editor.show(ui));
        std::hint::black_box(self.context.tessellate(output.shapes, 1.0));
        if let Some((gl, _)) = &self.gl {
            #[expect(unsafe_code)]
            // SAFETY: the context is current, and the call takes no arguments.
            unsafe {
                eframe::glow::HasContext::finish(&***gl);
            }
        }
    }

    /// The same with a turn of the camera, which calls for a new picture.
    pub fn turn_camera(&mut self) {
        self.editor.viewport.camera.yaw += 0.01;
        self.move_pointer();
    }
}
