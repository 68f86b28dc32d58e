//! Finds where the scene puts each mesh.

use super::accessor::Accessors;
use super::schema::{Attributes, Mesh, Node, Root, Whole};
use super::{AssetError, fault, primitive};
use crate::assets::builder::MeshBuilder;
use crate::limits;
use glam::{DMat4, DQuat, DVec3, Mat4, Quat, Vec3};
use std::collections::{HashMap, HashSet};
use std::rc::Rc;

/// Triangles times the attributes and morph targets of each. It bounds the time of decoding.
const WORK: u64 = 64 * limits::TRIANGLES as u64;

/// One use of a mesh.
pub(super) struct Placement<'a> {
    pub mesh: &'a Mesh,
    /// One for each instance.
    pub transforms: Vec<DMat4>,
    /// Of the morph targets.
    pub weights: &'a [f32],
    /// For each joint of a skin, from the mesh's space to the scene's.
    pub joints: Option<Rc<[DMat4]>>,
}

/// A node, and its transform to the scene's space.
struct Visit<'a> {
    node: &'a Node,
    transform: DMat4,
    is_visible: bool,
}

/// Every use of a mesh in the default scene, provided that together they are within the limits.
pub(super) fn placements<'a>(
    root: &'a Root<'a>,
    accessors: &mut Accessors<'_>,
    builder: &mut MeshBuilder,
) -> Result<Vec<Placement<'a>>, AssetError> {
    let mut cost = Cost::default();
    let mut placements = Vec::new();
    let Some(scene) = root.scene.or(root.scenes.indices().next()) else {
        for index in root.meshes.indices() {
            let mesh = root.meshes.get(index)?;
            let weights = mesh.weights.as_deref().unwrap_or_default();
            cost.add(root, mesh, weights, 1)?;
            let transforms = vec![DMat4::IDENTITY];
            placements.push(Placement { mesh, transforms, weights, joints: None });
        }
        return Ok(placements);
    };
    let mut worlds = HashMap::new();
    let visits = walk(root, &root.scenes.get(scene)?.nodes, &mut worlds)?;
    if visits.iter().any(|visit| visit.node.skin.is_some()) {
        place_other_nodes(root, &mut worlds);
    }
    let mut skins = HashMap::new();
    for Visit { node, transform, .. } in visits.into_iter().filter(|visit| visit.is_visible) {
        let Some(mesh) = node.mesh.map(|mesh| root.meshes.get(mesh)).transpose()? else { continue };
        let weights = node.weights.as_deref().or(mesh.weights.as_deref()).unwrap_or_default();
        let instancing = node.extensions.as_ref().and_then(|it| it.instancing.as_ref());
        let instancing = instancing.map(|instancing| &instancing.attributes);
        let count = match instancing.and_then(|attributes| attributes.values().next()) {
            Some(&accessor) => root.accessors.get(accessor)?.count.0,
            None => 1,
        };
        cost.add(root, mesh, weights, count)?;
        let transforms = match instancing {
            Some(attributes) => instances(accessors, attributes, count, transform)?,
            None => vec![transform],
        };
        let joints = node.skin.and_then(|skin| {
            let load = || builder.optional("skin", joints(root, accessors, skin, &worlds));
            skins.entry(skin).or_insert_with(load).clone()
        });
        placements.push(Placement { mesh, transforms, weights, joints });
    }
    Ok(placements)
}

/// Visits trees depth first, and notes each node's transform in `worlds`.
fn walk<'a>(
    root: &'a Root<'a>,
    tops: &[Whole],
    worlds: &mut HashMap<Whole, DMat4>,
) -> Result<Vec<Visit<'a>>, AssetError> {
    let mut pending: Vec<_> = tops.iter().rev().map(|&top| (top, DMat4::IDENTITY, true)).collect();
    let mut visits = Vec::new();
    while let Some((index, parent, is_parent_visible)) = pending.pop() {
        let node = root.nodes.get(index)?;
        if worlds.contains_key(&index) {
            return Err(fault(format!("node {} is in a cycle, or has two parents", index.0)));
        }
        let transform = parent * local_transform(node);
        worlds.insert(index, transform);
        let visible = node.extensions.as_ref().and_then(|it| it.visibility.as_ref()?.visible);
        let is_visible = is_parent_visible && visible != Some(false);
        let children = node.children.iter().flatten().rev();
        pending.extend(children.map(|&child| (child, transform, is_visible)));
        visits.push(Visit { node, transform, is_visible });
    }
    Ok(visits)
}

/// Some writers leave a skeleton out of the scene.
fn place_other_nodes(root: &Root<'_>, worlds: &mut HashMap<Whole, DMat4>) {
    let nodes = root.nodes.indices().filter_map(|index| root.nodes.get(index).ok());
    let children: HashSet<&Whole> = nodes.flat_map(|node| node.children.iter().flatten()).collect();
    for top in root.nodes.indices().filter(|index| !children.contains(index)) {
        // A fault here matters only if it leaves a joint without a place, which `joints` reports.
        _ = walk(root, &[top], worlds);
    }
}

fn local_transform(node: &Node) -> DMat4 {
    node.matrix.map(|matrix| Mat4::from_cols_array(&matrix).as_dmat4()).unwrap_or_else(|| {
        DMat4::from_scale_rotation_translation(
            node.scale.map_or(Vec3::ONE, Vec3::from).as_dvec3(),
            node.rotation.map_or(Quat::IDENTITY, Quat::from_array).as_dquat().normalize(),
            node.translation.map_or(Vec3::ZERO, Vec3::from).as_dvec3(),
        )
    })
}

fn instances(
    accessors: &mut Accessors<'_>,
    attributes: &Attributes,
    count: usize,
    node: DMat4,
) -> Result<Vec<DMat4>, AssetError> {
    let mut open = |name: &str, components: usize| {
        attributes.get(name).map(|&it| accessors.open(it, components..=components)).transpose()
    };
    let (scales, rotations) = (open("SCALE", 3)?, open("ROTATION", 4)?);
    let translations = open("TRANSLATION", 3)?;
    let instance = |index| {
        DMat4::from_scale_rotation_translation(
            scales.as_ref().map_or(DVec3::ONE, |it| it.get(index).truncate()),
            rotations
                .as_ref()
                .map_or(DQuat::IDENTITY, |it| DQuat::from_vec4(it.get(index)).normalize()),
            translations.as_ref().map_or(DVec3::ZERO, |it| it.get(index).truncate()),
        )
    };
    Ok((0..count).map(|index| node * instance(index)).collect())
}

fn joints(
    root: &Root<'_>,
    accessors: &mut Accessors<'_>,
    skin: Whole,
    worlds: &HashMap<Whole, DMat4>,
) -> Result<Rc<[DMat4]>, AssetError> {
    let skin = root.skins.get(skin)?;
    let binds = skin.inverse_bind_matrices.map(|it| accessors.open(it, 16..=16)).transpose()?;
    if binds.as_ref().is_some_and(|binds| binds.count < skin.joints.len()) {
        return Err(fault("there are fewer inverse bind matrices than joints"));
    }
    let joint = |(index, node): (usize, &Whole)| {
        let world = worlds.get(node).ok_or_else(|| fault(format!("joint {index} has no node")))?;
        let matrix = *world * binds.as_ref().map_or(DMat4::IDENTITY, |binds| binds.matrix(index));
        if matrix.is_finite() {
            Ok(matrix)
        } else {
            Err(fault(format!("joint {index} is not finite")))
        }
    };
    skin.joints.iter().enumerate().map(joint).collect()
}

#[derive(Default)]
struct Cost {
    triangles: u64,
    work: u64,
}

impl Cost {
    fn add(
        &mut self,
        root: &Root<'_>,
        mesh: &Mesh,
        weights: &[f32],
        instances: usize,
    ) -> Result<(), AssetError> {
        // What is empty counts too, so that the limits bound the time.
        let instances = instances.max(1) as u64;
        let morphs = weights.iter().filter(|&&weight| weight != 0.0).count();
        if mesh.primitives.is_empty() {
            self.triangles = self.triangles.saturating_add(instances);
        }
        self.work = self.work.saturating_add(weights.len() as u64);
        for primitive in &mesh.primitives {
            let count = primitive::triangle_count(root, primitive)?.max(1) as u64;
            let triangles = count.saturating_mul(instances);
            let work = triangles.saturating_mul((primitive.attributes.len() + morphs) as u64);
            self.triangles = self.triangles.saturating_add(triangles);
            self.work = self.work.saturating_add(work).saturating_add(weights.len() as u64);
        }
        if self.triangles > limits::TRIANGLES as u64 {
            Err(AssetError::TooManyTriangles)
        } else if self.work > WORK {
            Err(fault(format!("its triangles times their morph targets pass the limit of {WORK}")))
        } else {
            Ok(())
        }
    }
}
