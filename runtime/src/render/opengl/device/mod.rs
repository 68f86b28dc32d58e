//! The renderer's only unsafe code: owned GL objects, and draw calls with all of their state.
//!
//! three-d's own wrappers cannot read interleaved instances, and make a framebuffer for every
//! pass. Every call here is sound for the same reasons: the context is current, as three-d itself
//! requires; each name is alive, since its owner deletes it only when dropped; and the driver gets
//! no pointers but slices of the length that it reads.
#![expect(unsafe_code, reason = "OpenGL is a C API")]

mod buffer;
mod caller;
mod image;

pub(super) use buffer::Buffer;
pub(super) use caller::{Bindings, Framebuffer, SavedState};
pub(super) use image::{Format, Image, Sampled, Target};

use super::RenderError;
use three_d::context::{self as gl, HasContext};
use three_d::{Context, Program, RenderStates, Viewport};

/// The most vertex attributes that a shader has.
const ATTRIBUTES: u32 = 14;

pub(super) struct Device {
    pub(super) context: Context,
    /// The longest side that the driver allows, in texels.
    pub(super) largest_texture: u32,
    vertex_array: gl::VertexArray,
    bindings: Bindings,
}

/// How a fragment, which has premultiplied alpha, joins the target.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum BlendMode {
    Replace,
    Over,
    /// Leaves the target's alpha alone.
    Add,
    /// Takes the color away, and adds the alpha.
    Subtract,
    /// Multiplies by the color, and adds the alpha.
    Multiply,
    /// Multiplies by the color, and keeps the larger alpha.
    Shadow,
    /// Keeps the larger of each channel.
    Larger,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Depth {
    Ignore,
    Test,
    Write,
    /// Writes with no test.
    Overwrite,
    /// Writes a slightly farther depth, so that what lies on the surface shows.
    WriteBehind,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Faces {
    Both,
    Front,
    Back,
}

#[derive(Clone, Copy)]
pub(super) struct State {
    pub(super) viewport: Viewport,
    pub(super) blend: BlendMode,
    pub(super) depth: Depth,
    pub(super) faces: Faces,
    pub(super) channels: [bool; 4],
}

impl State {
    pub(super) fn new(viewport: Viewport, blend: BlendMode, depth: Depth) -> Self {
        Self { viewport, blend, depth, faces: Faces::Both, channels: [true; 4] }
    }
}

/// Interleaved floats, for the next attribute locations in turn.
pub(super) struct Input<'a> {
    pub(super) buffer: &'a Buffer,
    /// The number of floats in each attribute.
    pub(super) layout: &'a [i32],
    pub(super) per_instance: bool,
}

#[derive(Clone, Copy)]
pub(super) enum Shape<'a> {
    /// Four corners, which the shader tells apart by their ids.
    Quad,
    /// Triangles by `u32` indices.
    Indexed(&'a Buffer),
}

impl Device {
    pub(super) fn new(context: &Context, bindings: Bindings) -> Result<Self, RenderError> {
        let version = context.version();
        if (version.major, version.minor) < if version.is_embedded { (3, 0) } else { (3, 3) } {
            return Err(RenderError::Version(format!("{}.{}", version.major, version.minor)));
        }
        // SAFETY: see the module's note.
        let vertex_array =
            unsafe { context.create_vertex_array() }.map_err(RenderError::Resource)?;
        // SAFETY: see the module's note.
        let largest_texture = unsafe { context.get_parameter_i32(gl::MAX_TEXTURE_SIZE) } as u32;
        Ok(Self { context: context.clone(), largest_texture, vertex_array, bindings })
    }

    /// Clears the bound target's color, and its depth if one is given.
    pub(super) fn clear(&self, color: [f32; 4], depth: Option<f32>) {
        let context = &self.context;
        reset(context);
        // SAFETY: see the module's note.
        unsafe {
            context.clear_buffer_f32_slice(gl::COLOR, 0, &color);
            if let Some(depth) = depth {
                context.clear_buffer_f32_slice(gl::DEPTH, 0, &[depth]);
            }
        }
    }

    /// One draw call. Each input holds an entry for every instance, or
    /// for every vertex that the indices name.
    pub(super) fn draw<'a>(
        &self,
        program: &Program,
        state: State,
        inputs: impl IntoIterator<Item = Input<'a>>,
        shape: Shape,
        instances: usize,
    ) {
        program.draw_with(RenderStates::default(), state.viewport, || {
            apply(&self.context, state);
            self.submit(inputs, shape, instances);
        });
    }

    fn submit<'a>(
        &self,
        inputs: impl IntoIterator<Item = Input<'a>>,
        shape: Shape,
        instances: usize,
    ) {
        let context = &self.context;
        // SAFETY: see the module's note. The offsets are into bound buffers, which are as long as
        // `draw` asks, and the attributes of earlier calls are switched off.
        unsafe {
            context.bind_vertex_array(Some(self.vertex_array));
            let mut location = 0;
            for input in inputs {
                context.bind_buffer(gl::ARRAY_BUFFER, Some(input.buffer.name));
                let (stride, mut offset) = (4 * input.layout.iter().sum::<i32>(), 0);
                for &count in input.layout {
                    context.enable_vertex_attrib_array(location);
                    context.vertex_attrib_pointer_f32(
                        location,
                        count,
                        gl::FLOAT,
                        false,
                        stride,
                        offset,
                    );
                    context.vertex_attrib_divisor(location, input.per_instance.into());
                    location += 1;
                    offset += 4 * count;
                }
            }
            (location..ATTRIBUTES).for_each(|unused| context.disable_vertex_attrib_array(unused));
            let instances = instances as i32;
            match shape {
                Shape::Quad => context.draw_arrays_instanced(gl::TRIANGLE_STRIP, 0, 4, instances),
                Shape::Indexed(indices) => {
                    context.bind_buffer(gl::ELEMENT_ARRAY_BUFFER, Some(indices.name));
                    let count = (indices.bytes / 4) as i32;
                    context.draw_elements_instanced(
                        gl::TRIANGLES,
                        count,
                        gl::UNSIGNED_INT,
                        0,
                        instances,
                    );
                }
            }
        }
    }
}

impl Drop for Device {
    fn drop(&mut self) {
        // SAFETY: see the module's note.
        unsafe { self.context.delete_vertex_array(self.vertex_array) }
    }
}

/// Switches off blending and masks, so that a clear or a copy reaches everything.
fn reset(context: &Context) {
    apply(context, State::new(Viewport::new_at_origo(1, 1), BlendMode::Replace, Depth::Write));
}

fn apply(context: &Context, state: State) {
    let (color, alpha) = match state.blend {
        BlendMode::Replace => (gl::ZERO, (gl::ONE, gl::ZERO)),
        BlendMode::Over => (gl::ONE_MINUS_SRC_ALPHA, (gl::ONE, gl::ONE_MINUS_SRC_ALPHA)),
        BlendMode::Add | BlendMode::Larger => (gl::ONE, (gl::ZERO, gl::ONE)),
        BlendMode::Subtract => (gl::ONE, (gl::ONE, gl::ONE_MINUS_SRC_ALPHA)),
        BlendMode::Multiply | BlendMode::Shadow => (gl::ZERO, (gl::ONE, gl::ONE_MINUS_SRC_ALPHA)),
    };
    let equations = match state.blend {
        BlendMode::Subtract => (gl::FUNC_REVERSE_SUBTRACT, gl::FUNC_ADD),
        BlendMode::Shadow => (gl::FUNC_ADD, gl::MAX),
        BlendMode::Larger => (gl::MAX, gl::MAX),
        _ => (gl::FUNC_ADD, gl::FUNC_ADD),
    };
    let [red, green, blue, coverage] = state.channels;
    // SAFETY: see the module's note.
    unsafe {
        let switch = |name, on| if on { context.enable(name) } else { context.disable(name) };
        switch(gl::BLEND, state.blend != BlendMode::Replace);
        context.blend_equation_separate(equations.0, equations.1);
        let source = if matches!(state.blend, BlendMode::Multiply | BlendMode::Shadow) {
            gl::DST_COLOR
        } else {
            gl::ONE
        };
        context.blend_func_separate(source, color, alpha.0, alpha.1);
        switch(gl::DEPTH_TEST, state.depth != Depth::Ignore);
        context.depth_func(if state.depth == Depth::Overwrite { gl::ALWAYS } else { gl::LEQUAL });
        context.depth_mask(matches!(
            state.depth,
            Depth::Write | Depth::Overwrite | Depth::WriteBehind
        ));
        switch(gl::POLYGON_OFFSET_FILL, state.depth == Depth::WriteBehind);
        context.polygon_offset(1.0, 16.0);
        switch(gl::CULL_FACE, state.faces != Faces::Both);
        context.cull_face(if state.faces == Faces::Back { gl::FRONT } else { gl::BACK });
        context.color_mask(red, green, blue, coverage);
    }
}
