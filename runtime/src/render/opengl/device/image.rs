//! Textures, and the framebuffers that draw on them.

use super::{Device, RenderError, SavedState};
use crate::render::{ImageData, TexelFormat};
use crate::{Filter, Wrap};
use three_d::context::{self as gl, HasContext, PixelUnpackData};
use three_d::{Context, DepthTexture2D, Program, Viewport};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Format {
    /// Linear half-float color.
    Light,
    /// Linear color without alpha, in half the bytes. Software GL filters it much faster.
    Glow,
    Depth,
    /// That of a game's target, in the terms of `glTexImage2D`.
    Other {
        internal: u32,
        channels: u32,
        number: u32,
    },
}

impl Format {
    /// The internal format, the channels and the type of number.
    fn texels(self) -> [u32; 3] {
        match self {
            Self::Light => [gl::RGBA16F, gl::RGBA, gl::HALF_FLOAT],
            Self::Glow => [gl::R11F_G11F_B10F, gl::RGB, gl::HALF_FLOAT],
            Self::Depth => [gl::DEPTH_COMPONENT24, gl::DEPTH_COMPONENT, gl::UNSIGNED_INT],
            Self::Other { internal, channels, number } => [internal, channels, number],
        }
    }

    fn attachment(self) -> u32 {
        match self.texels()[1] {
            gl::DEPTH_COMPONENT => gl::DEPTH_ATTACHMENT,
            gl::DEPTH_STENCIL => gl::DEPTH_STENCIL_ATTACHMENT,
            _ => gl::COLOR_ATTACHMENT0,
        }
    }

    fn is_color(self) -> bool {
        self.attachment() == gl::COLOR_ATTACHMENT0
    }
}

pub struct Image {
    context: Context,
    name: gl::Texture,
}

impl Image {
    /// Leaves the new texture bound, on a unit that no sampler here reads. `filters` are for minifying
    /// and for magnifying.
    fn new(
        device: &Device,
        filters: [u32; 2],
        wraps: [u32; 2],
        last_level: u32,
    ) -> Result<Self, RenderError> {
        let context = &device.context;
        let names = [
            gl::TEXTURE_MIN_FILTER,
            gl::TEXTURE_MAG_FILTER,
            gl::TEXTURE_WRAP_S,
            gl::TEXTURE_WRAP_T,
            gl::TEXTURE_MAX_LEVEL,
        ];
        // SAFETY: see the module's note.
        unsafe {
            let name = context.create_texture().map_err(RenderError::Resource)?;
            context.active_texture(gl::TEXTURE0 + 1);
            context.bind_texture(gl::TEXTURE_2D, Some(name));
            for (name, value) in
                names.into_iter().zip(filters.into_iter().chain(wraps).chain([last_level]))
            {
                context.tex_parameter_i32(gl::TEXTURE_2D, name, value as i32);
            }
            Ok(Self { context: context.clone(), name })
        }
    }

    fn blank(
        device: &Device,
        format: Format,
        [width, height]: [i32; 2],
    ) -> Result<Self, RenderError> {
        let [internal, channels, number] = format.texels();
        let filter =
            if matches!(format, Format::Light | Format::Glow) { gl::LINEAR } else { gl::NEAREST };
        let image = Self::new(device, [filter; 2], [gl::CLAMP_TO_EDGE; 2], 0)?;
        let (internal, nothing) = (internal as i32, PixelUnpackData::Slice(None));
        // SAFETY: see the module's note.
        unsafe {
            image.context.tex_image_2d(
                gl::TEXTURE_2D,
                0,
                internal,
                width,
                height,
                0,
                channels,
                number,
                nothing,
            );
        }
        Ok(image)
    }

    /// The driver makes the levels up to `last_level` that the data lacks.
    pub fn upload(device: &Device, data: &ImageData, last_level: u32) -> Result<Self, RenderError> {
        let minify = if data.minify == Filter::Nearest {
            gl::NEAREST_MIPMAP_NEAREST
        } else {
            gl::LINEAR_MIPMAP_LINEAR
        };
        let magnify = if data.magnify == Filter::Nearest { gl::NEAREST } else { gl::LINEAR };
        let wraps = data.wraps.map(|wrap| match wrap {
            Wrap::Clamp => gl::CLAMP_TO_EDGE,
            Wrap::Mirror => gl::MIRRORED_REPEAT,
            _ => gl::REPEAT,
        });
        let (internal, channels, number, bytes) = match data.format {
            TexelFormat::Srgba8 => (gl::SRGB8_ALPHA8, gl::RGBA, gl::UNSIGNED_BYTE, 4),
            TexelFormat::Rgba8 => (gl::RGBA8, gl::RGBA, gl::UNSIGNED_BYTE, 4),
            TexelFormat::Rgba32Float => (gl::RGBA16F, gl::RGBA, gl::FLOAT, 16),
            TexelFormat::Red8 => (gl::R8, gl::RED, gl::UNSIGNED_BYTE, 1),
        };
        let image = Self::new(device, [minify, magnify], wraps, last_level)?;
        let context = &image.context;
        // SAFETY: see the module's note. Each level's length is checked, and its rows have no padding.
        unsafe {
            let alignment = context.get_parameter_i32(gl::UNPACK_ALIGNMENT);
            context.pixel_store_i32(gl::UNPACK_ALIGNMENT, 1);
            for (level, texels) in (0..).zip(&data.levels) {
                let [width, height] =
                    [data.width, data.height].map(|side| (side >> level).max(1) as i32);
                assert_eq!(texels.len(), width as usize * height as usize * bytes);
                let texels = PixelUnpackData::Slice(Some(texels));
                context.tex_image_2d(
                    gl::TEXTURE_2D,
                    level,
                    internal as i32,
                    width,
                    height,
                    0,
                    channels,
                    number,
                    texels,
                );
            }
            context.pixel_store_i32(gl::UNPACK_ALIGNMENT, alignment);
            if data.levels.len() <= last_level as usize {
                context.generate_mipmap(gl::TEXTURE_2D);
            }
        }
        Ok(image)
    }
}

impl Drop for Image {
    fn drop(&mut self) {
        // SAFETY: see the module's note.
        unsafe { self.context.delete_texture(self.name) }
    }
}

/// A texture for a shader to read.
#[derive(Clone, Copy)]
pub enum Sampled<'a> {
    Own(&'a Image),
    Foreign(&'a DepthTexture2D),
}

impl Sampled<'_> {
    /// Gives the texture to a sampler, if the program uses it. three-d takes unit 0 for a foreign
    /// texture, so `unit` is above that.
    pub fn send(self, program: &Program, name: &str, unit: u32) {
        if !program.requires_uniform(name) {
            return;
        }
        let image = match self {
            Self::Foreign(texture) => return program.use_depth_texture(name, texture),
            Self::Own(image) => image,
        };
        program.use_uniform(name, unit as i32);
        let context = &image.context;
        // SAFETY: see the module's note.
        unsafe {
            context.active_texture(gl::TEXTURE0 + unit);
            context.bind_texture(gl::TEXTURE_2D, Some(image.name));
        }
    }
}

/// A framebuffer and what it draws on.
pub struct Target {
    context: Context,
    name: gl::Framebuffer,
    size: [i32; 2],
    has_color: bool,
    images: Vec<Image>,
    multisampled: Vec<gl::Renderbuffer>,
}

impl Target {
    /// With one sample it draws on textures. With more, as many as the driver allows, it can only
    /// be copied from.
    pub fn new(
        device: &Device,
        size: [u32; 2],
        formats: &[Format],
        samples: i32,
    ) -> Result<Self, RenderError> {
        let (context, refusal) = (&device.context, RenderError::Target(size[0], size[1]));
        // SAFETY: see the module's note.
        unsafe {
            if size[0].max(size[1]) > device.largest_texture {
                return Err(refusal);
            }
            let name = context.create_framebuffer().map_err(RenderError::Resource)?;
            let size = size.map(|side| side as i32);
            let has_color = formats.iter().any(|format| format.is_color());
            let mut target = Self {
                context: context.clone(),
                name,
                size,
                has_color,
                images: vec![],
                multisampled: vec![],
            };
            context.bind_framebuffer(gl::FRAMEBUFFER, Some(name));
            for format in formats {
                let attachment = format.attachment();
                if samples > 1 {
                    let samples = samples.min(context.get_parameter_i32(gl::MAX_SAMPLES));
                    let buffer = context.create_renderbuffer().map_err(RenderError::Resource)?;
                    target.multisampled.push(buffer);
                    context.bind_renderbuffer(gl::RENDERBUFFER, Some(buffer));
                    context.renderbuffer_storage_multisample(
                        gl::RENDERBUFFER,
                        samples,
                        format.texels()[0],
                        size[0],
                        size[1],
                    );
                    context.framebuffer_renderbuffer(
                        gl::FRAMEBUFFER,
                        attachment,
                        gl::RENDERBUFFER,
                        Some(buffer),
                    );
                } else {
                    let image = Image::blank(device, *format, size)?;
                    context.framebuffer_texture_2d(
                        gl::FRAMEBUFFER,
                        attachment,
                        gl::TEXTURE_2D,
                        Some(image.name),
                        0,
                    );
                    target.images.push(image);
                }
            }
            if !has_color {
                context.draw_buffers(&[gl::NONE]);
                context.read_buffer(gl::NONE);
            }
            match context.check_framebuffer_status(gl::FRAMEBUFFER) {
                gl::FRAMEBUFFER_COMPLETE => Ok(target),
                _ => Err(refusal),
            }
        }
    }

    pub fn viewport(&self) -> Viewport {
        Viewport::new_at_origo(self.size[0] as u32, self.size[1] as u32)
    }

    /// The texture of one of its formats.
    pub fn image(&self, format: usize) -> Sampled<'_> {
        Sampled::Own(&self.images[format])
    }

    /// Makes draw calls go to this target, with no scissor.
    pub fn bind(&self) {
        // SAFETY: see the module's note.
        unsafe {
            self.context.bind_framebuffer(gl::DRAW_FRAMEBUFFER, Some(self.name));
            self.context.disable(gl::SCISSOR_TEST);
        }
    }

    /// Binds this target, and fills it from another of its size.
    pub fn copy(&self, source: &Self, format: Format) {
        // SAFETY: see the module's note.
        unsafe { self.context.bind_framebuffer(gl::READ_FRAMEBUFFER, Some(source.name)) };
        self.blit(format.is_color());
    }

    /// The same from the target that was being written: its color, or its depth if this one has no color.
    pub fn copy_saved(&self, source: &SavedState) {
        source.bind_for_reading();
        self.blit(self.has_color);
    }

    fn blit(&self, is_color: bool) {
        let [width, height] = self.size;
        let mask = if is_color { gl::COLOR_BUFFER_BIT } else { gl::DEPTH_BUFFER_BIT };
        self.bind();
        super::reset(&self.context);
        // SAFETY: see the module's note.
        unsafe {
            self.context.blit_framebuffer(
                0,
                0,
                width,
                height,
                0,
                0,
                width,
                height,
                mask,
                gl::NEAREST,
            );
        }
    }
}

impl Drop for Target {
    fn drop(&mut self) {
        // SAFETY: see the module's note.
        unsafe {
            self.context.delete_framebuffer(self.name);
            self.multisampled.iter().for_each(|&buffer| self.context.delete_renderbuffer(buffer));
        }
    }
}
