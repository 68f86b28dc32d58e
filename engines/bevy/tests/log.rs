//! Collects Bevy's warnings, and the calls that reach wgpu.

use bevy::log::LogPlugin;
use bevy::log::tracing::{Event, Level, Subscriber, field::Field};
use bevy::log::tracing_subscriber::{Layer, layer::Context, layer::Identity};
use bevy::prelude::*;
use std::fmt::Debug;
use std::sync::{Mutex, Once};

pub static PROBLEMS: Mutex<Vec<String>> = Mutex::new(Vec::new());
pub static GPU_CALLS: Mutex<Vec<String>> = Mutex::new(Vec::new());

struct Collector;

impl<S: Subscriber> Layer<S> for Collector {
    fn on_event(&self, event: &Event<'_>, _: Context<'_, S>) {
        let lines = if *event.metadata().level() <= Level::WARN { &PROBLEMS } else { &GPU_CALLS };
        event.record(&mut |field: &Field, value: &dyn Debug| {
            if field.name() == "message" {
                lines.lock().unwrap().push(format!("{value:?}"));
            }
        });
    }
}

pub fn install() {
    static ONCE: Once = Once::new();
    ONCE.call_once(|| {
        App::new().add_plugins(LogPlugin {
            // The last is wgpu's complaint about the shadow maps of `bevy_pbr` in OpenGL.
            filter:
                "warn,wgpu_core::device=trace,wgpu_core::command::render=trace,wgpu_hal::gles=off"
                    .into(),
            custom_layer: |_| Some(Box::new(Collector)),
            fmt_layer: |_| Some(Box::new(Identity::new())),
            ..default()
        });
    });
}

pub fn take(lines: &Mutex<Vec<String>>) -> Vec<String> {
    std::mem::take(&mut lines.lock().unwrap())
}
