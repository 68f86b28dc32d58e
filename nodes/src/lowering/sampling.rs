//! The textures that nodes name, before a plan has them.

use super::Lowering;
use crate::plan::{BuiltInTexture, Filter, Texture, TextureSource, Wrap};
use crate::{Problem, assets, names};
use std::sync::Arc;

#[derive(Clone)]
pub(crate) enum Image {
    BuiltIn(BuiltInTexture),
    File(Arc<Texture>),
}

/// Files are read once, so equal ones have one address.
impl PartialEq for Image {
    fn eq(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::BuiltIn(one), Self::BuiltIn(other)) => one == other,
            (Self::File(one), Self::File(other)) => Arc::ptr_eq(one, other),
            _ => false,
        }
    }
}

impl Image {
    /// Adds a file to a plan's textures, unless they have it.
    pub fn add_to(self, textures: &mut Vec<Arc<Texture>>) -> TextureSource {
        match self {
            Self::BuiltIn(built_in) => TextureSource::BuiltIn(built_in),
            Self::File(texture) => {
                TextureSource::Embedded(super::resources::add_once(textures, texture))
            }
        }
    }
}

/// A [`Sampler`](crate::plan::Sampler). Its image joins the plan only if an operation reads it.
#[derive(Clone, PartialEq)]
pub(crate) struct DeclaredSampler {
    pub image: Image,
    pub wrap: Wrap,
    pub filter: Filter,
    pub is_linear: bool,
}

impl Lowering<'_> {
    /// What the input `texture` names, if anything.
    pub(crate) fn image(&self) -> Option<Image> {
        let written = self.text("texture");
        if written.trim().is_empty() {
            return None;
        }
        if let Some(built_in) = names::lookup(&BuiltInTexture::NAMED, written) {
            return Some(Image::BuiltIn(built_in));
        }
        if let Some(painted) = assets::painted_texture(written) {
            return Some(Image::File(painted));
        }
        let loaded =
            self.resources.borrow_mut().load(self.node.file, written, assets::Assets::texture);
        Some(loaded.map(Image::File).unwrap_or_else(|reason| {
            let hint = names::hint(written, assets::texture_names());
            self.report("texture", Problem::UnreadableTexture(format!("{reason}{hint}")));
            Image::BuiltIn(BuiltInTexture::Missing)
        }))
    }

    /// Adds the texture of the input `texture` to the plan.
    pub(crate) fn texture(&self) -> Option<TextureSource> {
        let image = (!self.node.is_left_out).then(|| self.image())??;
        Some(image.add_to(&mut self.resources.borrow_mut().textures))
    }
}
