//! Decodes the main layer of an OpenEXR file, block by block, so that other layers take no memory.

use super::{AssetError, Samples, check_size, damaged, pixels, unsupported};
use crate::limits;
use exr::block::UncompressedBlock;
use exr::block::lines::LineRef;
use exr::math::Vec2;
use exr::meta::attribute::SampleType;
use exr::meta::header::Header;
use exr::prelude::f16;
use image::DynamicImage;
use std::collections::BTreeMap;
use std::io::Cursor;

impl From<exr::error::Error> for AssetError {
    fn from(error: exr::error::Error) -> Self {
        match error {
            exr::error::Error::NotSupported(what) => unsupported(format!("in an EXR, {what}")),
            other => damaged(other),
        }
    }
}

/// The channels that make the picture.
struct Layer {
    part: usize,
    /// The index of the channel for red, green, blue and alpha.
    channels: [Option<usize>; 4],
}

pub(super) fn decode(bytes: &[u8]) -> Result<DynamicImage, AssetError> {
    let reader = exr::block::read(Cursor::new(bytes), false)?;
    let meta = reader.meta_data().clone();
    let layer = main_layer(&meta.headers).ok_or_else(|| unsupported("an EXR of deep data"))?;
    let header = &meta.headers[layer.part];

    // The picture is the display window. The data window may be a crop of it, or reach past it.
    let display = header.shared_attributes.display_window;
    let side = |length: usize| u32::try_from(length).unwrap_or(u32::MAX);
    let (width, height) = (side(display.size.0), side(display.size.1));
    let count = check_size(width, height, Samples::Float)?;
    for part in &meta.headers {
        check_size(side(part.layer_size.0), side(part.layer_size.1), Samples::Float)?;
    }
    let block = header.max_block_pixel_size();
    let block_pixels = block.0.min(header.layer_size.0) * block.1.min(header.layer_size.1);
    if block_pixels.saturating_mul(header.channels.bytes_per_pixel) > limits::FILE_BYTES {
        return Err(unsupported("an EXR whose blocks are each larger than a file may be"));
    }
    let origin = header.own_attributes.layer_position;
    let left = i64::from(origin.0) - i64::from(display.position.0);
    let top = i64::from(origin.1) - i64::from(display.position.1);

    let has_alpha = layer.channels[3].is_some();
    let mut image = vec![[0.0, 0.0, 0.0, if has_alpha { 0.0 } else { 1.0 }]; count];
    let chunks = reader.filter_chunks(false, |_, _, block| {
        block.layer == layer.part && block.level == Vec2(0, 0)
    })?;
    for chunk in chunks {
        let block = UncompressedBlock::decompress_chunk(chunk?, &meta, false)?;
        if block.index.layer != layer.part {
            return Err(damaged("a block is in the wrong part"));
        }
        for line in block.lines(&header.channels) {
            let (channel, Vec2(x, y)) = (line.location.channel, line.location.position);
            let y = top + y as i64;
            if !layer.channels.contains(&Some(channel)) || !(0..height.into()).contains(&y) {
                continue;
            }
            let row = &mut image[y as usize * width as usize..][..width as usize];
            let samples = samples(line, header.channels.list[channel].sample_type)?;
            for slot in (0..4).filter(|&slot| layer.channels[slot] == Some(channel)) {
                for (x, &sample) in (left + x as i64..).zip(&samples) {
                    if let Some(pixel) = usize::try_from(x).ok().and_then(|x| row.get_mut(x)) {
                        pixel[slot] = sample;
                    }
                }
            }
        }
    }
    if has_alpha {
        image.iter_mut().for_each(|pixel| *pixel = pixels::unpremultiply(*pixel));
    }
    Ok(pixels::into_image(width, height, image))
}

fn samples(line: LineRef<'_>, sample_type: SampleType) -> exr::error::Result<Vec<f32>> {
    match sample_type {
        SampleType::F16 => line.read_samples::<f16>().map(|it| it.map(f32::from)).collect(),
        SampleType::F32 => line.read_samples::<f32>().collect(),
        SampleType::U32 => line.read_samples::<u32>().map(|it| it.map(|it| it as f32)).collect(),
    }
}

/// Color comes before gray, and then the layer without a name or with a renderer's usual one.
fn main_layer(parts: &[Header]) -> Option<Layer> {
    let mut candidates = Vec::new();
    for (part, header) in parts.iter().enumerate().filter(|(_, header)| !header.deep) {
        // A channel is called `layer.name`.
        let mut layers = BTreeMap::<String, BTreeMap<String, usize>>::new();
        for (index, channel) in header.channels.list.iter().enumerate() {
            let whole = channel.name.to_string().to_ascii_lowercase();
            let (layer, name) = whole.rsplit_once('.').unwrap_or(("", &whole));
            layers.entry(layer.into()).or_default().insert(name.into(), index);
        }
        for (name, channels) in layers {
            let find = |names: [&str; 2]| names.iter().find_map(|&it| channels.get(it).copied());
            let alpha = find(["a", "alpha"]);
            let color = [["r", "red"], ["g", "green"], ["b", "blue"]].map(find);
            let is_color = color.iter().flatten().count() > 1;
            // Alpha by itself is premultiplied white.
            let gray = find(["y", "r"])
                .or(channels.values().copied().find(|&index| Some(index) != alpha))
                .or(alpha);
            let [red, green, blue] = if is_color { color } else { [gray; 3] };
            let is_main = name.is_empty()
                || ["combined", "beauty", "rgba", "finalimage"].iter().any(|it| name.ends_with(it));
            let layer = Layer { part, channels: [red, green, blue, alpha] };
            candidates.push(((!is_color, !is_main), layer));
        }
    }
    candidates.into_iter().min_by_key(|(rank, _)| *rank).map(|(_, layer)| layer)
}
