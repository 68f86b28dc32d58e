//! Keeps the game's GL state from the renderer, and the renderer's from the game.
//!
//! Every call here is sound because the context is current, as the header demands.

use emberwire_runtime::render::three_d::context::{self as gl, Context, HasContext};

/// The texture units that the renderer uses.
const UNITS: usize = 16;
const SWITCHES: [u32; 8] = [
    gl::BLEND,
    gl::CULL_FACE,
    gl::DEPTH_TEST,
    gl::POLYGON_OFFSET_FILL,
    gl::RASTERIZER_DISCARD,
    gl::SAMPLE_ALPHA_TO_COVERAGE,
    gl::SAMPLE_COVERAGE,
    gl::STENCIL_TEST,
];
/// Those that OpenGL ES lacks, besides the clip distances.
const DESKTOP_SWITCHES: [u32; 5] = [
    gl::COLOR_LOGIC_OP,
    gl::POLYGON_SMOOTH,
    gl::PRIMITIVE_RESTART,
    gl::SAMPLE_ALPHA_TO_ONE,
    gl::TEXTURE_CUBE_MAP_SEAMLESS,
];
const PIXEL_STORE: [u32; 5] = [
    gl::UNPACK_ROW_LENGTH,
    gl::UNPACK_SKIP_PIXELS,
    gl::UNPACK_SKIP_ROWS,
    gl::UNPACK_ALIGNMENT,
    gl::PACK_ALIGNMENT,
];
const BUFFERS: [(u32, u32); 2] = [
    (gl::ARRAY_BUFFER, gl::ARRAY_BUFFER_BINDING),
    (gl::PIXEL_UNPACK_BUFFER, gl::PIXEL_UNPACK_BUFFER_BINDING),
];
const FRAMEBUFFERS: [(u32, u32); 2] = [
    (gl::DRAW_FRAMEBUFFER, gl::DRAW_FRAMEBUFFER_BINDING),
    (gl::READ_FRAMEBUFFER, gl::READ_FRAMEBUFFER_BINDING),
];

fn switches(context: &Context) -> impl Iterator<Item = u32> {
    let desktop = DESKTOP_SWITCHES.into_iter().chain(gl::CLIP_DISTANCE0..=gl::CLIP_DISTANCE7);
    SWITCHES.into_iter().chain(desktop.filter(|_| !context.version().is_embedded))
}

/// Dropping it puts back all that the renderer or [`neutralize`] changes.
pub struct GameState<'a> {
    context: &'a Context,
    /// A bit for each of [`switches`], and then for the scissor test.
    enabled: u32,
    pixel_store: [i32; 5],
    buffers: [Option<gl::Buffer>; 2],
    framebuffers: [Option<gl::Framebuffer>; 2],
    renderbuffer: Option<gl::Renderbuffer>,
    program: Option<gl::Program>,
    vertex_array: Option<gl::VertexArray>,
    active_texture: u32,
    units: [(Option<gl::Texture>, Option<gl::Sampler>); UNITS],
    blend_factors: [u32; 4],
    blend_equations: [u32; 2],
    depth_function: u32,
    depth_mask: bool,
    color_mask: [bool; 4],
    culled_face: u32,
    front_face: u32,
    polygon_offset: [f32; 2],
    polygon_mode: Option<u32>,
    viewport: [i32; 4],
    scissor: [i32; 4],
}

impl<'a> GameState<'a> {
    /// Saves the state, and then neutralizes it.
    pub unsafe fn take(context: &'a Context) -> Self {
        let name = |what| context.get_parameter_i32(what) as u32;
        let numbers = |what| {
            let mut numbers = [0; 4];
            context.get_parameter_i32_slice(what, &mut numbers);
            numbers
        };
        let enabled = switches(context).chain([gl::SCISSOR_TEST]).zip(0..);
        let saved = Self {
            context,
            enabled: enabled
                .map(|(switch, bit)| u32::from(context.is_enabled(switch)) << bit)
                .sum(),
            pixel_store: PIXEL_STORE.map(|what| context.get_parameter_i32(what)),
            buffers: BUFFERS.map(|(_, binding)| context.get_parameter_buffer(binding)),
            framebuffers: FRAMEBUFFERS
                .map(|(_, binding)| context.get_parameter_framebuffer(binding)),
            renderbuffer: context.get_parameter_renderbuffer(gl::RENDERBUFFER_BINDING),
            program: context.get_parameter_program(gl::CURRENT_PROGRAM),
            vertex_array: context.get_parameter_vertex_array(gl::VERTEX_ARRAY_BINDING),
            active_texture: name(gl::ACTIVE_TEXTURE),
            units: std::array::from_fn(|unit| {
                context.active_texture(gl::TEXTURE0 + unit as u32);
                let texture = context.get_parameter_texture(gl::TEXTURE_BINDING_2D);
                (texture, context.get_parameter_sampler(gl::SAMPLER_BINDING))
            }),
            blend_factors: [
                gl::BLEND_SRC_RGB,
                gl::BLEND_DST_RGB,
                gl::BLEND_SRC_ALPHA,
                gl::BLEND_DST_ALPHA,
            ]
            .map(name),
            blend_equations: [gl::BLEND_EQUATION_RGB, gl::BLEND_EQUATION_ALPHA].map(name),
            depth_function: name(gl::DEPTH_FUNC),
            depth_mask: name(gl::DEPTH_WRITEMASK) != 0,
            color_mask: numbers(gl::COLOR_WRITEMASK).map(|mask| mask != 0),
            culled_face: name(gl::CULL_FACE_MODE),
            front_face: name(gl::FRONT_FACE),
            polygon_offset: [gl::POLYGON_OFFSET_FACTOR, gl::POLYGON_OFFSET_UNITS]
                .map(|what| context.get_parameter_f32(what)),
            polygon_mode: (!context.version().is_embedded)
                .then(|| numbers(gl::POLYGON_MODE)[0] as u32),
            viewport: numbers(gl::VIEWPORT),
            scissor: numbers(gl::SCISSOR_BOX),
        };
        neutralize(context);
        saved
    }
}

/// Sets what the renderer takes for granted. The framebuffer and the scissor stay.
pub unsafe fn neutralize(context: &Context) {
    switches(context).for_each(|switch| context.disable(switch));
    PIXEL_STORE[..3].iter().for_each(|&what| context.pixel_store_i32(what, 0));
    context.bind_buffer(gl::PIXEL_UNPACK_BUFFER, None);
    (0..UNITS as u32).for_each(|unit| context.bind_sampler(unit, None));
    context.front_face(gl::CCW);
    if !context.version().is_embedded {
        context.polygon_mode(gl::FRONT_AND_BACK, gl::FILL);
    }
}

impl Drop for GameState<'_> {
    fn drop(&mut self) {
        let context = self.context;
        // SAFETY: see the module's note.
        unsafe {
            for (switch, bit) in switches(context).chain([gl::SCISSOR_TEST]).zip(0..) {
                if self.enabled >> bit & 1 == 1 {
                    context.enable(switch)
                } else {
                    context.disable(switch)
                }
            }
            for (what, value) in PIXEL_STORE.into_iter().zip(self.pixel_store) {
                context.pixel_store_i32(what, value);
            }
            for ((target, _), buffer) in BUFFERS.into_iter().zip(self.buffers) {
                context.bind_buffer(target, buffer);
            }
            for ((target, _), framebuffer) in FRAMEBUFFERS.into_iter().zip(self.framebuffers) {
                context.bind_framebuffer(target, framebuffer);
            }
            context.bind_renderbuffer(gl::RENDERBUFFER, self.renderbuffer);
            // A program that was deleted while in use went when it was unbound.
            context.use_program(self.program.filter(|&program| context.is_program(program)));
            context.bind_vertex_array(self.vertex_array);
            for ((texture, sampler), unit) in self.units.into_iter().zip(0..) {
                context.active_texture(gl::TEXTURE0 + unit);
                context.bind_texture(gl::TEXTURE_2D, texture);
                context.bind_sampler(unit, sampler);
            }
            context.active_texture(self.active_texture);
            let [source, destination, source_alpha, destination_alpha] = self.blend_factors;
            context.blend_func_separate(source, destination, source_alpha, destination_alpha);
            context.blend_equation_separate(self.blend_equations[0], self.blend_equations[1]);
            context.depth_func(self.depth_function);
            context.depth_mask(self.depth_mask);
            let [red, green, blue, alpha] = self.color_mask;
            context.color_mask(red, green, blue, alpha);
            context.cull_face(self.culled_face);
            context.front_face(self.front_face);
            context.polygon_offset(self.polygon_offset[0], self.polygon_offset[1]);
            self.polygon_mode
                .into_iter()
                .for_each(|mode| context.polygon_mode(gl::FRONT_AND_BACK, mode));
            let [x, y, width, height] = self.viewport;
            context.viewport(x, y, width, height);
            let [x, y, width, height] = self.scissor;
            context.scissor(x, y, width, height);
        }
    }
}
