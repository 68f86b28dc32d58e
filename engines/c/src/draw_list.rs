//! What a camera sees of a world.

use crate::batches::EwBatch;
use crate::draw_calls::{Calls, EwCapabilities, EwDrawCall};
use crate::effect::EwEffect;
use crate::error::{Error, EwResult, Result, call, item};
use crate::lights::{EwPointLight, EwSunLight};
use crate::pointers::{self, Growing, Output, start};
use crate::registry::Registry;
use crate::view::EwView;
use crate::world::{EwInstance, EwWorld, WORLDS};
use emberwire_runtime::render::three_d::Viewer;
use emberwire_runtime::render::{FrameUniforms, MatrixCamera, TriangleList};
use emberwire_runtime::{DrawList, View};

/// What to draw in one frame, in the order to draw it. Keep one, and filling it allocates nothing. It does
/// not depend on its world afterwards, so another thread can draw it while the world advances.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct EwDrawList {
    pub id: u64,
}

/// How much a list holds.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct EwDrawListInfo {
    pub size: usize,
    /// For ew_draw_list_batch.
    pub batch_count: usize,
    /// For ew_draw_list_point_light.
    pub point_light_count: usize,
    /// For ew_draw_list_sun.
    pub sun_count: usize,
    /// The effects' ambient light.
    pub ambient: [f32; 3],
}

unsafe impl Growing for EwDrawListInfo {}

pub struct ListState {
    pub list: DrawList,
    pub view: View,
    /// `None` until it is filled.
    camera: Option<MatrixCamera>,
    triangles: TriangleList,
    batches: Vec<EwBatch>,
    calls: Calls,
    frame: Option<FrameUniforms>,
}

// SAFETY: its pointers are into its own lists, which change only with them.
unsafe impl Send for ListState {}
// SAFETY: the same.
unsafe impl Sync for ListState {}

pub static LISTS: Registry<ListState> = Registry::new("draw list");

impl ListState {
    pub fn camera(&self) -> Result<MatrixCamera> {
        self.camera.ok_or_else(|| Error::invalid("this draw list has not been filled"))
    }
}

/// Makes an empty list.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ew_draw_list_new(list: *mut EwDrawList) -> EwResult {
    call(|| {
        let output = Output::new(list, "list")?;
        let (list, camera, triangles, batches, calls, frame) = Default::default();
        let view = View::new([0.0; 3], [0.0, 0.0, -1.0]);
        output.set(EwDrawList {
            id: LISTS.insert(ListState { list, view, camera, triangles, batches, calls, frame }),
        })
    })
}

/// Frees a list.
#[unsafe(no_mangle)]
pub extern "C" fn ew_draw_list_free(list: EwDrawList) -> EwResult {
    call(|| LISTS.remove(list.id))
}

/// Replaces what a list holds with the particles and lights of a world. Equal materials share a batch.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ew_draw_list_fill(
    list: EwDrawList,
    world: EwWorld,
    view: *const EwView,
) -> EwResult {
    call(|| {
        let given = pointers::read_sized(view, "view")?;
        let camera = given.camera()?;
        let group_of = |id| {
            let group = given.group_of.map(|ask| ask(given.user, EwInstance::new(world, id)));
            u32::try_from(group.unwrap_or(0)).ok()
        };
        LISTS.write(list.id, |state| {
            let ListState { list, view, triangles, batches, calls, .. } = state;
            WORLDS.read(world.id, |state| {
                given.write(&camera, view)?;
                state.world.draw_in_groups(view, list, group_of);
                Ok(())
            })?;
            state.camera = Some(camera);
            batches.clear();
            calls.clear();
            if given.plain_triangles {
                triangles.fill(list, view);
                batches.extend(
                    triangles.batches().iter().map(|it| EwBatch::of_triangles(triangles, it)),
                );
            } else {
                batches.extend(list.batches().filter_map(EwBatch::new));
            }
            Ok(())
        })
    })
}

/// Tells how much a list holds.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ew_draw_list_info(
    list: EwDrawList,
    info: *mut EwDrawListInfo,
) -> EwResult {
    call(|| {
        LISTS.read(list.id, |state| {
            let lights = state.list.lights();
            Output::sized(info, "info")?.set(EwDrawListInfo {
                size: 0,
                batch_count: state.batches.len(),
                point_light_count: lights.points.len(),
                sun_count: lights.suns.len(),
                ambient: lights.ambient,
            })
        })
    })
}

/// Gives one batch, for shaders of your own. Draw them in their order.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ew_draw_list_batch(
    list: EwDrawList,
    index: usize,
    batch: *mut EwBatch,
) -> EwResult {
    call(|| {
        LISTS.read(list.id, |state| {
            Output::sized(batch, "batch")?.set(*item(&state.batches, index, "batch")?)
        })
    })
}

/// Gives one of the effects' point lights, for the game to light its scene with.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ew_draw_list_point_light(
    list: EwDrawList,
    index: usize,
    light: *mut EwPointLight,
) -> EwResult {
    call(|| {
        LISTS.read(list.id, |state| {
            Output::sized(light, "light")?
                .set(item(&state.list.lights().points, index, "point light")?.into())
        })
    })
}

/// Gives one of their suns.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ew_draw_list_sun(
    list: EwDrawList,
    index: usize,
    sun: *mut EwSunLight,
) -> EwResult {
    call(|| {
        LISTS.read(list.id, |state| {
            Output::sized(sun, "sun")?.set(item(&state.list.lights().suns, index, "sun")?.into())
        })
    })
}

unsafe fn make_calls(
    list: EwDrawList,
    capabilities: *const EwCapabilities,
    count: *mut usize,
    effect: Option<EwEffect>,
) -> Result<()> {
    let offered = pointers::read_sized(capabilities, "capabilities")?.into();
    let (output, effect) = (Output::new(count, "count")?, effect.map(EwEffect::get).transpose()?);
    LISTS.write(list.id, |ListState { list, calls, .. }| {
        calls.clear();
        match effect {
            Some(effect) => effect.preview_draw_calls(offered, |_, call| calls.push(call, false)),
            None => list.draw_calls(offered).for_each(|call| calls.push(&call, true)),
        }
        output.set(calls.len())
    })
}

/// Makes the calls that draw a filled list with our shaders, materials and all, and gives their number.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ew_draw_list_make_calls(
    list: EwDrawList,
    capabilities: *const EwCapabilities,
    count: *mut usize,
) -> EwResult {
    call(|| make_calls(list, capabilities, count, None))
}

/// Makes instead every call that an effect can ever need, with nothing to draw. So a loading screen can
/// compile the shaders and upload the images.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ew_draw_list_preview_calls(
    list: EwDrawList,
    effect: EwEffect,
    capabilities: *const EwCapabilities,
    count: *mut usize,
) -> EwResult {
    call(|| make_calls(list, capabilities, count, Some(effect)))
}

/// Gives one of those calls. Draw them in their order.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ew_draw_list_call(
    list: EwDrawList,
    index: usize,
    draw_call: *mut EwDrawCall,
) -> EwResult {
    call(|| {
        LISTS.read(list.id, |state| {
            Output::sized(draw_call, "draw_call")?.set(state.calls.get(index)?)
        })
    })
}

/// Gives the contents of ew_frame_uniforms, and their length in vectors of four floats. `near_distance` is
/// that of the camera's near plane. They are valid until this is called again, or the list is freed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ew_draw_list_frame_uniforms(
    list: EwDrawList,
    near_distance: f32,
    uniforms: *mut *const f32,
    vectors: *mut usize,
) -> EwResult {
    call(|| {
        let (uniforms, vectors) =
            (Output::new(uniforms, "uniforms")?, Output::new(vectors, "vectors")?);
        LISTS.write(list.id, |state| {
            let camera = state.camera()?;
            let (projection, area) = (*camera.projection().as_ref(), camera.viewport());
            let viewport = [area.x.max(0) as u32, area.y.max(0) as u32, area.width, area.height];
            let frame = FrameUniforms::new(
                &state.view,
                projection,
                near_distance,
                viewport,
                state.list.lights(),
            );
            uniforms.set(start(state.frame.insert(frame).vectors()))?;
            vectors.set(FrameUniforms::VECTORS)
        })
    })
}
