//! The game's own three-d objects, lit by the effects' lights.

use crate::game::BLOCKS;
use emberwire_runtime::render::three_d::*;
use emberwire_runtime::render::{self, RenderError, Renderer, Stage};
use emberwire_runtime::{DrawList, Transform, View, glam};
use std::sync::Arc;

const EYE: [f32; 3] = [0.0, 7.0, 19.0];
const TARGET: [f32; 3] = [0.0, 2.5, 0.0];
const FOV_DEGREES: f32 = 42.0;
/// three-d builds a shader for each number of lights, so that number stays the same.
const LAMPS: usize = 4;

type Error = Box<dyn std::error::Error + Send + Sync>;
type Copies = Gm<InstancedMesh, PhysicalMaterial>;

pub struct Scene {
    renderer: Renderer,
    camera: Camera,
    ground: Copies,
    blocks: Copies,
    rockets: [Copies; 2],
    sky: AmbientLight,
    moon: DirectionalLight,
    lamps: [PointLight; LAMPS],
}

impl Scene {
    pub fn new(gl: Arc<context::Context>) -> Result<Self, Error> {
        let context = Context::from_gl_context(gl)?;
        let copies = |mut mesh: CpuMesh, shape: Mat4, albedo: Srgba, transformations: Vec<Mat4>| {
            mesh.transform(shape)?;
            let instances = Instances { transformations, ..Instances::default() };
            let material =
                PhysicalMaterial { albedo, roughness: 0.8, ..PhysicalMaterial::default() };
            Ok::<_, Error>(Gm::new(InstancedMesh::new(&context, &instances, &mesh), material))
        };
        let stretch = Mat4::from_nonuniform_scale;
        let blocks = BLOCKS.map(|(base, width, height)| {
            Mat4::from_translation(base.to_array().into())
                * stretch(width / 2.0, height / 2.0, width / 2.0)
        });
        let flat = Mat4::from_angle_x(degrees(-90.0)) * Mat4::from_scale(16.0);
        let upright = Mat4::from_angle_z(degrees(90.0));
        let (body, nose) = (upright * stretch(0.9, 0.14, 0.14), upright * stretch(0.4, 0.14, 0.14));
        let raised = |meters| Mat4::from_translation(vec3(0.0, meters, 0.0));
        let (gray, moonlight) =
            (Srgba::new_opaque(150, 150, 150), Srgba::new_opaque(170, 195, 255));
        let (viewport, up) = (Viewport::new_at_origo(1, 1), Vec3::unit_y());
        Ok(Self {
            renderer: Renderer::new(&context)?,
            camera: Camera::new_perspective(
                viewport,
                EYE.into(),
                TARGET.into(),
                up,
                degrees(FOV_DEGREES),
                0.5,
                200.0,
            ),
            ground: copies(CpuMesh::circle(96), flat, gray, vec![Mat4::identity()])?,
            blocks: copies(CpuMesh::cube(), raised(1.0), gray, blocks.into())?,
            rockets: [
                copies(CpuMesh::cylinder(12), body, Srgba::WHITE, vec![])?,
                copies(CpuMesh::cone(12), raised(0.9) * nose, Srgba::RED, vec![])?,
            ],
            sky: AmbientLight::new(&context, 0.04, moonlight),
            moon: DirectionalLight::new(&context, 0.5, moonlight, vec3(0.7, -0.4, -0.6)),
            lamps: std::array::from_fn(|_| {
                PointLight::new(&context, 0.0, Srgba::WHITE, Vec3::zero(), Attenuation::default())
            }),
        })
    }

    pub fn view(&self) -> View {
        let mut view = render::view(&self.camera);
        view.compact = true;
        // The game's light on the particles that have a `lit` node.
        view.lights.ambient = [0.1, 0.13, 0.2];
        view
    }

    pub fn place_rockets(&mut self, rockets: impl Iterator<Item = Transform>) {
        let matrix = |rocket: Transform| {
            glam::Mat4::from_rotation_translation(rocket.rotation, rocket.position)
                .to_cols_array_2d()
                .into()
        };
        let instances =
            Instances { transformations: rockets.map(matrix).collect(), ..Instances::default() };
        self.rockets.iter_mut().for_each(|part| part.set_instances(&instances));
    }

    /// Draws into a rectangle of the window, given from its lower left corner.
    pub fn render(
        &mut self,
        list: &DrawList,
        [x, y]: [i32; 2],
        [width, height]: [u32; 2],
    ) -> Result<(), RenderError> {
        self.camera.set_viewport(Viewport { x, y, width, height });
        self.take_lights(list);
        let mut lights: Vec<&dyn Light> = vec![&self.sky, &self.moon];
        lights.extend(self.lamps.iter().map(|lamp| lamp as &dyn Light));
        self.renderer.render_with(list, &self.camera, &Stage::default(), |viewer| {
            for object in self.rockets.iter().chain([&self.blocks, &self.ground]) {
                object.render(viewer, &lights);
            }
        })
    }

    /// Puts the lamps where the effects' brightest lights are.
    fn take_lights(&mut self, list: &DrawList) {
        let brightness = |color: [f32; 3]| color.into_iter().fold(1e-9, f32::max);
        let mut lights = list.lights().points.clone();
        lights.sort_by(|a, b| brightness(b.color).total_cmp(&brightness(a.color)));
        self.lamps.iter_mut().for_each(|lamp| lamp.intensity = 0.0);
        for (lamp, light) in self.lamps.iter_mut().zip(lights) {
            let (peak, least) = (brightness(light.color), light.min_distance.powi(2));
            lamp.position = light.position.into();
            lamp.color = light.color.map(|channel| (channel / peak).powf(1.0 / 2.2)).into();
            // three-d's surfaces divide light by π, and its attenuation stops at 1.
            lamp.intensity = std::f32::consts::PI * peak / least;
            lamp.attenuation = Attenuation { constant: 0.0, linear: 0.0, quadratic: 1.0 / least };
        }
    }
}

/// The ground that shows at a place in the window, measured from its middle in window heights.
pub fn ground_under(right: f32, up: f32) -> glam::Vec3 {
    let (eye, spread) = (glam::Vec3::from(EYE), 2.0 * (FOV_DEGREES / 2.0).to_radians().tan());
    let forward = (glam::Vec3::from(TARGET) - eye).normalize();
    let ray = forward + (glam::Vec3::X * right + glam::Vec3::X.cross(forward) * up) * spread;
    (eye + ray * eye.y / (-ray.y).max(0.05)).with_y(0.0).clamp_length_max(15.0)
}
