//! Loading effects, and what they tell of themselves.

use crate::error::{EwResult, Result, c_string, call, item};
use crate::math::{EwVec3, positive};
use crate::pointers::{self, Growing, Output, User};
use crate::registry::Registry;
use emberwire_runtime::{Camera, Effect, ParameterValue};
use std::ffi::{CString, c_char, c_void};
use std::io::{self, ErrorKind};
use std::path::Path;

/// A plan or a graph that is ready to play. It never changes.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct EwEffect {
    pub id: u64,
}

/// A camera that circles a point. Its eye is at
/// target + distance * (sin yaw * cos pitch, sin pitch, cos yaw * cos pitch).
#[derive(Clone, Copy)]
#[repr(C)]
pub struct EwOrbit {
    /// The point looked at.
    pub target: EwVec3,
    /// In meters.
    pub distance: f32,
    /// Degrees about the vertical.
    pub yaw: f32,
    /// Degrees above the horizon.
    pub pitch: f32,
    /// The vertical field of view, in degrees.
    pub fov: f32,
    /// The picture's height in meters, or 0 for perspective.
    pub orthographic: f32,
}

/// What an effect is.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct EwEffectInfo {
    pub size: usize,
    /// Its title, which may be empty. It is valid until the effect is freed.
    pub name: *const c_char,
    /// The seed of a world's first instance.
    pub seed: u64,
    /// How often it steps.
    pub steps_per_second: u32,
    /// For ew_effect_parameter.
    pub parameter_count: usize,
    /// For ew_effect_trigger.
    pub trigger_count: usize,
    /// The view that was saved with it, or else a default one.
    pub camera: EwOrbit,
    /// Whether one was saved.
    pub has_camera: bool,
    /// Whether that view shows a ground.
    pub has_ground: bool,
}

/// A number, a vector or a color.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct EwValue {
    /// The first `count` are used.
    pub numbers: [f64; 4],
    /// 1, 3 or 4.
    pub count: usize,
}

/// An exposed parameter.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct EwParameter {
    pub size: usize,
    /// It is valid until the effect is freed.
    pub name: *const c_char,
    /// What it is until it is set. This is also its type.
    pub initial: EwValue,
    /// The low end of its slider. It does not clamp.
    pub min: f64,
    /// The high end.
    pub max: f64,
}

unsafe impl Growing for EwEffectInfo {}
unsafe impl Growing for EwParameter {}

/// Gives the whole content of a file, or false if there is none. The bytes must stay valid until it is
/// called again, or the load ends. It is called on the thread that loads.
pub type EwReadFile = Option<
    unsafe extern "C" fn(
        user: *mut c_void,
        path: *const c_char,
        bytes: *mut *const c_void,
        length: *mut usize,
    ) -> bool,
>;

impl From<Camera> for EwOrbit {
    fn from(Camera { target, distance, yaw, pitch, fov, orthographic, .. }: Camera) -> Self {
        let orthographic = orthographic.unwrap_or(0.0);
        Self { target: target.into(), distance, yaw, pitch, fov, orthographic }
    }
}

impl From<EwOrbit> for Camera {
    fn from(orbit: EwOrbit) -> Self {
        let mut camera = Self::default();
        (camera.target, camera.distance) = (orbit.target.into(), orbit.distance);
        (camera.yaw, camera.pitch, camera.fov) = (orbit.yaw, orbit.pitch, orbit.fov);
        camera.orthographic = positive(orbit.orthographic);
        camera
    }
}

impl From<ParameterValue> for EwValue {
    fn from(value: ParameterValue) -> Self {
        match value {
            ParameterValue::Number(x) => Self { numbers: [x, 0.0, 0.0, 0.0], count: 1 },
            ParameterValue::Vector([x, y, z]) => Self { numbers: [x, y, z, 0.0], count: 3 },
            ParameterValue::Color(numbers) => Self { numbers, count: 4 },
            _ => Self { numbers: [0.0; 4], count: 0 },
        }
    }
}

struct Loaded {
    effect: Effect,
    name: CString,
    parameters: Vec<CString>,
    triggers: Vec<CString>,
}

static EFFECTS: Registry<Loaded> = Registry::new("effect");

impl EwEffect {
    fn new(effect: Effect) -> Self {
        let parameters = effect.parameters().map(|parameter| c_string(parameter.name)).collect();
        let (name, triggers) = (c_string(effect.name()), effect.triggers().map(c_string).collect());
        Self { id: EFFECTS.insert(Loaded { effect, name, parameters, triggers }) }
    }

    pub fn get(self) -> Result<Effect> {
        EFFECTS.read(self.id, |loaded| Ok(loaded.effect.clone()))
    }
}

/// Loads a plan from memory, or a graph whose files are relative to the working directory.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ew_effect_load(
    bytes: *const c_void,
    length: usize,
    effect: *mut EwEffect,
) -> EwResult {
    call(|| {
        let bytes = pointers::slice(bytes.cast::<u8>(), length, "bytes")?;
        Output::new(effect, "effect")?.set(EwEffect::new(Effect::from_bytes(bytes)?))
    })
}

/// Loads a plan or a graph from the disk.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ew_effect_load_file(
    path: *const c_char,
    effect: *mut EwEffect,
) -> EwResult {
    call(|| {
        let path = pointers::text(path, "path")?;
        Output::new(effect, "effect")?.set(EwEffect::new(Effect::load(path)?))
    })
}

/// Loads a plan, or a graph with its textures, meshes and groups, through the game's own loader.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ew_effect_load_with(
    path: *const c_char,
    read: EwReadFile,
    user: *mut c_void,
    effect: *mut EwEffect,
) -> EwResult {
    call(|| {
        let (path, read) = (pointers::text(path, "path")?, pointers::required(read, "read")?);
        let user = User::new(user);
        let files = move |path: &Path| {
            let path = c_string(&path.to_string_lossy().replace('\\', "/"));
            let (mut bytes, mut length) = (std::ptr::null(), 0);
            if !read(user.get(), path.as_ptr(), &mut bytes, &mut length) {
                return Err(ErrorKind::NotFound.into());
            }
            let bytes = pointers::slice(bytes.cast::<u8>(), length, "bytes");
            bytes.map(Vec::from).map_err(|_| io::Error::other("the loader gave no bytes"))
        };
        Output::new(effect, "effect")?.set(EwEffect::new(Effect::load_with(path, files)?))
    })
}

/// Frees an effect. Its instances play on.
#[unsafe(no_mangle)]
pub extern "C" fn ew_effect_free(effect: EwEffect) -> EwResult {
    call(|| EFFECTS.remove(effect.id))
}

/// Tells what an effect is.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ew_effect_info(effect: EwEffect, info: *mut EwEffectInfo) -> EwResult {
    call(|| {
        EFFECTS.read(effect.id, |Loaded { effect, name, parameters, triggers }| {
            let camera = effect.camera().unwrap_or_default();
            Output::sized(info, "info")?.set(EwEffectInfo {
                size: 0,
                name: name.as_ptr(),
                seed: effect.seed(),
                steps_per_second: effect.steps_per_second(),
                parameter_count: parameters.len(),
                trigger_count: triggers.len(),
                camera: camera.into(),
                has_camera: effect.camera().is_some(),
                has_ground: camera.ground,
            })
        })
    })
}

/// Gives one of an effect's exposed parameters.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ew_effect_parameter(
    effect: EwEffect,
    index: usize,
    parameter: *mut EwParameter,
) -> EwResult {
    call(|| {
        EFFECTS.read(effect.id, |loaded| {
            let name = item(&loaded.parameters, index, "parameter")?.as_ptr();
            let found = loaded.effect.parameters().nth(index).expect("each has a name");
            let (initial, min, max) = (found.default.into(), found.min, found.max);
            Output::sized(parameter, "parameter")?.set(EwParameter {
                size: 0,
                name,
                initial,
                min,
                max,
            })
        })
    })
}

/// Gives the name of one of the events that the game can fire. It is valid until the effect is freed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ew_effect_trigger(
    effect: EwEffect,
    index: usize,
    name: *mut *const c_char,
) -> EwResult {
    call(|| {
        EFFECTS.read(effect.id, |loaded| {
            Output::new(name, "name")?.set(item(&loaded.triggers, index, "trigger")?.as_ptr())
        })
    })
}
