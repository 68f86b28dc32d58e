use crate::assets::AssetError;
use crate::assets::tests::{assert_near, damage, texture};
use crate::plan::Texture;
use ::exr::prelude as openexr;
use bytemuck::cast_slice;
use image::{ColorType, ImageEncoder};
use image::{DynamicImage, GrayImage, ImageBuffer, ImageFormat, Rgb, RgbImage, Rgba, RgbaImage};
use std::io::Cursor;

fn encode(image: impl Into<DynamicImage>, format: ImageFormat) -> Vec<u8> {
    let mut bytes = Cursor::new(Vec::new());
    image.into().write_to(&mut bytes, format).unwrap();
    bytes.into_inner()
}

#[test]
fn images_of_every_depth_become_rgba() {
    let gray = encode(GrayImage::from_raw(1, 2, vec![10, 200]).unwrap(), ImageFormat::Png);
    assert_eq!(
        *texture(&gray).unwrap(),
        Texture::new(1, 2, vec![[10, 10, 10, 255], [200, 200, 200, 255]])
    );
    let deep = ImageBuffer::from_pixel(1, 1, Rgba([65535_u16, 257 * 7, 0, 257 * 128]));
    assert_eq!(texture(&encode(deep, ImageFormat::Png)).unwrap().pixels, [[255, 7, 0, 128]]);
    let paletted = include_bytes!("../../../fixtures/paletted.png");
    assert_eq!(texture(paletted).unwrap().pixels, [[255, 0, 0, 255], [0, 0, 255, 64]]);
    let jpeg = encode(RgbImage::from_pixel(8, 8, Rgb([200, 100, 50])), ImageFormat::Jpeg);
    let pixel = texture(&jpeg).unwrap().pixels[0];
    assert!(pixel.iter().zip([200, 100, 50, 255]).all(|(a, b)| a.abs_diff(b) < 4), "{pixel:?}");
}

#[test]
fn bad_images_are_refused() {
    for format in [ImageFormat::Png, ImageFormat::Jpeg] {
        let wide = encode(GrayImage::new(16_385, 1), format);
        assert_eq!(texture(&wide), Err(AssetError::ImageTooLarge { width: 16_385, height: 1 }));
        let whole = encode(GrayImage::from_fn(16, 16, |x, y| [(x * y) as u8].into()), format);
        // A PNG's last 20 bytes are checksums and an end mark.
        assert!((0..whole.len() - 20).all(|end| texture(&whole[..end]).is_err()), "{format:?}");
    }
}

const RED: [u8; 4] = [255, 0, 0, 255];
const BLUE: [u8; 4] = [0, 0, 255, 255];

#[track_caller]
fn pixels(bytes: &[u8]) -> Vec<[u8; 4]> {
    let texture = texture(bytes).unwrap();
    assert!(texture.hdr_pixels.is_empty());
    texture.pixels.clone()
}

/// Every channel of every pixel differs.
fn sample() -> RgbaImage {
    RgbaImage::from_raw(3, 2, (1..=24).map(|it| 10 * it).collect()).unwrap()
}

const LOSSLESS: [ImageFormat; 4] =
    [ImageFormat::Png, ImageFormat::Tga, ImageFormat::WebP, ImageFormat::Bmp];

#[test]
fn lossless_formats_keep_every_pixel() {
    for format in LOSSLESS {
        let expected = Texture::new(3, 2, sample().as_chunks().0.to_vec());
        assert_eq!(*texture(&encode(sample(), format)).unwrap(), expected, "{format:?}");
    }
}

/// One gray pixel of 128 with an alpha of 128, after further chunks.
fn png_with(chunks: &[(&[u8; 4], &[u8])]) -> Vec<u8> {
    let mut bytes = encode(RgbaImage::from_pixel(1, 1, Rgba([128; 4])), ImageFormat::Png);
    for &(name, data) in chunks {
        let named = [name, data].concat();
        let checksum = !named.iter().fold(!0, |sum, &byte| {
            (0..8).fold(sum ^ u32::from(byte), |sum, _| (sum >> 1) ^ (0xedb8_8320 * (sum & 1)))
        });
        let length = (data.len() as u32).to_be_bytes();
        bytes.splice(33..33, [&length[..], &named, &checksum.to_be_bytes()].concat());
    }
    bytes
}

#[test]
fn png_gamma_changes_color_alone_and_yields_to_srgb() {
    for (gamma, gray) in [(100_000_u32, 188), (55_556, 146), (45_455, 128), (0, 128)] {
        let chunk = (b"gAMA", &gamma.to_be_bytes()[..]);
        assert_eq!(pixels(&png_with(&[chunk])), [[gray, gray, gray, 128]]);
        assert_eq!(pixels(&png_with(&[chunk, (b"sRGB", &[0])])), [[128; 4]]);
    }
}

/// One column of two pixels.
fn tga(image_type: u8, depth: u8, descriptor: u8, body: &[u8]) -> Vec<u8> {
    [&[0, 0, image_type, 0, 0, 0, 0, 0, 0, 0, 0, 0, 1, 0, 2, 0, depth, descriptor], body].concat()
}

#[test]
fn tga_has_either_row_order_and_run_lengths() {
    assert_eq!(pixels(&tga(2, 24, 0x00, &[0, 0, 255, 255, 0, 0])), [BLUE, RED]);
    assert_eq!(pixels(&tga(2, 24, 0x20, &[0, 0, 255, 255, 0, 0])), [RED, BLUE]);
    assert_eq!(pixels(&tga(10, 32, 0x08, &[0x81, 1, 2, 3, 4])), [[3, 2, 1, 4]; 2]);
    assert_eq!(pixels(&tga(2, 16, 0x21, &[0x00, 0x7c, 0x1f, 0x00])), [RED, BLUE]);
    assert_eq!(pixels(&tga(3, 8, 0x20, &[7, 9])), [[7, 7, 7, 255], [9, 9, 9, 255]]);
}

#[test]
fn tga_alpha_that_is_not_declared_counts_unless_it_is_all_zero() {
    assert_eq!(pixels(&tga(2, 32, 0x20, &[0, 0, 255, 0, 255, 0, 0, 0])), [RED, BLUE]);
    assert_eq!(pixels(&tga(2, 32, 0x20, &[0, 0, 255, 9, 255, 0, 0, 255])), [[255, 0, 0, 9], BLUE]);
}

#[test]
fn tga_alpha_is_of_the_kind_that_the_extension_area_says() {
    let pixel = |descriptor, kind| {
        let image = tga(10, 32, descriptor, &[0x81, 0, 17, 51, 51]);
        let footer = [&(image.len() as u32).to_le_bytes()[..], &[0; 4], b"TRUEVISION-XFILE.\0"];
        pixels(&[image, vec![0; 494], vec![kind], footer.concat()].concat())[0]
    };
    assert_eq!(pixel(0, 0), [51, 17, 0, 255]);
    assert_eq!([pixel(0, 3), pixel(8, 0)], [[51, 17, 0, 51]; 2]);
    assert_eq!(pixel(8, 4), [255, 85, 0, 51]);
}

#[test]
fn exif_turns_an_image_with_or_without_its_mark() {
    // One entry: orientation 6, a quarter turn clockwise.
    let exif = b"II*\0\x08\0\0\0\x01\0\x12\x01\x03\0\x01\0\0\0\x06\0\0\0\0\0\0\0";
    for mark in [&b""[..], b"Exif\0\0"] {
        let mut bytes = Vec::new();
        let mut encoder = image::codecs::webp::WebPEncoder::new_lossless(&mut bytes);
        encoder.set_exif_metadata([mark, exif].concat()).unwrap();
        encoder.encode([RED, BLUE].as_flattened(), 2, 1, ColorType::Rgba8.into()).unwrap();
        assert_eq!(*texture(&bytes).unwrap(), Texture::new(1, 2, vec![RED, BLUE]));
    }
}

/// `format` is the flags, the four letters, the bits of a pixel and its four masks.
fn dds(width: u32, height: u32, format: [u32; 7], body: &[u8]) -> Vec<u8> {
    let words =
        [&[124, 0x1007, height, width][..], &[0; 14], &[32], &format, &[0x1000, 0, 0, 0, 0]];
    [b"DDS ", cast_slice(&words.concat()), body].concat()
}

fn four_letters(letters: &[u8; 4]) -> [u32; 7] {
    [4, u32::from_le_bytes(*letters), 0, 0, 0, 0, 0]
}

fn dx10(side: u32, dxgi_format: u32, alpha_mode: u32, body: &[u8]) -> Vec<u8> {
    let body = [cast_slice(&[dxgi_format, 3, 0, 1, alpha_mode]), body].concat();
    dds(side, side, four_letters(b"DX10"), &body)
}

/// A block whose every row is red, blue, and the two colors between.
const BC1: [u8; 8] = [0x00, 0xf8, 0x1f, 0x00, 0xe4, 0xe4, 0xe4, 0xe4];

#[test]
fn dds_blocks_are_unpacked_at_any_size() {
    let row = [RED, BLUE, [170, 0, 85, 255], [85, 0, 170, 255]];
    assert_eq!(pixels(&dds(4, 4, four_letters(b"DXT1"), &BC1)), row.repeat(4));
    assert_eq!(pixels(&dds(3, 1, four_letters(b"DXT1"), &BC1)), row[..3]);
    let bc3 = [[77, 0, 0, 0, 0, 0, 0, 0], BC1].concat();
    assert_eq!(pixels(&dds(1, 1, four_letters(b"DXT5"), &bc3)), [[255, 0, 0, 77]]);
    // Mode 6 of BC7: endpoints of 7 bits a channel, here the first of red, green, blue and alpha.
    let bc7: u128 = 1 << 6 | 100 << 7 | 50 << 21 | 25 << 35 | 64 << 49;
    assert_eq!(pixels(&dx10(4, 98, 0, &bc7.to_le_bytes())), [[200, 100, 50, 128]; 16]);
}

#[test]
fn a_bc3_block_has_four_colors_in_either_order_of_its_ends() {
    let row = |ends: [u8; 4]| {
        let block = [[255, 0, 0, 0], [0; 4], ends, [0xe4; 4]].concat();
        pixels(&dds(4, 1, four_letters(b"DXT5"), &block))
    };
    assert_eq!(row([0x1f, 0, 0, 0xf8]), [BLUE, RED, [85, 0, 170, 255], [170, 0, 85, 255]]);
    assert_eq!(row([0, 0xf8, 0, 0xf8]), [RED; 4]);
}

#[test]
fn careless_dds_headers_are_read() {
    let mut no_dimension = dx10(1, 28, 0, &RED);
    no_dimension[132] = 0;
    assert_eq!(pixels(&no_dimension), [RED]);
    let outside = [0x2_0000, 0, 8, 0xff00_0000, 0xff00_0000, 0xff00_0000, 0];
    assert_eq!(pixels(&dds(1, 1, outside, &[7])), [[7, 7, 7, 255]]);
}

#[test]
fn dds_pixels_follow_their_masks_and_alpha_mode() {
    let one = |format, body: &[u8]| pixels(&dds(1, 1, format, body))[0];
    assert_eq!(
        one([0x41, 0, 32, 0xff_0000, 0xff00, 0xff, 0xff00_0000], &[1, 2, 3, 4]),
        [3, 2, 1, 4]
    );
    assert_eq!(one([0x40, 0, 16, 0x7c00, 0x3e0, 0x1f, 0], &[0, 0x7c]), RED);
    assert_eq!(one([0x2_0001, 0, 16, 0xff, 0, 0, 0xff00], &[7, 9]), [7, 7, 7, 9]);
    assert_eq!(one([0x2, 0, 8, 0, 0, 0, 0xff], &[9]), [255, 255, 255, 9]);
    assert_eq!(pixels(&dx10(1, 28, 2, &[51, 17, 0, 51])), [[255, 85, 0, 51]]);
}

const TILE_WIDTH: u16 = 322;

/// One row. `tags` are further ones, each of 16-bit values. With tiles there is no strip.
fn tiff(
    width: u16,
    photometric: u16,
    bits: &[u16],
    tags: &[(u16, &[u16])],
    body: &[u8],
) -> Vec<u8> {
    let (samples, length) = (bits.len() as u16, body.len() as u16);
    let usual =
        [(256, width), (257, 1), (262, photometric), (273, 8), (277, samples), (279, length)];
    let mut all: Vec<_> = usual.iter().map(|(tag, it)| (*tag, std::slice::from_ref(it))).collect();
    all.extend([(258, bits)].iter().chain(tags));
    if tags.iter().any(|&(tag, _)| tag == TILE_WIDTH) {
        all.retain(|(tag, _)| ![273, 279].contains(tag));
    }
    all.sort();
    let (mut data, mut directory) = (body.to_vec(), vec![all.len() as u16]);
    for (tag, values) in all {
        let value = match *values {
            [only] => [only, 0],
            [first, second] => [first, second],
            _ => [8 + data.len() as u16, 0],
        };
        data.extend(cast_slice(values));
        directory.extend([tag, 3, values.len() as u16, 0, value[0], value[1]]);
    }
    let start = (8 + data.len() as u32).to_le_bytes();
    [&b"II*\0"[..], &start, &data, cast_slice(&directory), &[0; 4]].concat()
}

fn paletted_tiff() -> Vec<u8> {
    tiff(2, 3, &[1], &[(320, &[65535, 0, 0, 0, 0, 65535])], &[0b1000_0000])
}

#[test]
fn tiff_has_many_color_models() {
    let extra_samples = 338;
    assert_eq!(pixels(&tiff(2, 2, &[8; 3], &[], &[255, 0, 0, 0, 0, 255])), [RED, BLUE]);
    assert_eq!(
        pixels(&tiff(1, 2, &[8; 4], &[(extra_samples, &[2])], &[1, 2, 3, 4])),
        [[1, 2, 3, 4]]
    );
    let premultiplied = tiff(1, 2, &[8; 4], &[(extra_samples, &[1])], &[51, 17, 0, 51]);
    assert_eq!(pixels(&premultiplied), [[255, 85, 0, 51]]);
    let gray = tiff(1, 1, &[16; 2], &[(extra_samples, &[2])], &[7, 7, 9, 9]);
    assert_eq!(pixels(&gray), [[7, 7, 7, 9]]);
    assert_eq!(pixels(&tiff(1, 0, &[8], &[], &[55])), [[200, 200, 200, 255]]);
    assert_eq!(pixels(&tiff(1, 5, &[8; 4], &[], &[0, 255, 255, 0])), [RED]);
    assert_eq!(pixels(&paletted_tiff()), [BLUE, RED]);
}

/// Three planes, each of two tiles of 16 × 2 that reach past the right and the bottom.
fn tiled_tiff() -> Vec<u8> {
    let starts = [0, 1, 2, 3, 4, 5].map(|tile| 8 + 32 * tile);
    let tags = [(284, &[2][..]), (TILE_WIDTH, &[16]), (323, &[2]), (324, &starts), (325, &[32; 6])];
    tiff(17, 2, &[8; 3], &tags, &(0..192).collect::<Vec<u8>>())
}

#[test]
fn tiff_tiles_are_cropped_in_every_plane() {
    let expected: Vec<_> = (0..16).chain([32]).map(|it| [it, it + 64, it + 128, 255]).collect();
    assert_eq!(pixels(&tiled_tiff()), expected);
}

fn reversed_tiff() -> Vec<u8> {
    tiff(2, 1, &[4], &[(266, &[2])], &[0b0100_1000, 0])
}

#[test]
fn tiff_bits_may_be_stored_lowest_first() {
    assert_eq!(pixels(&reversed_tiff()), [[17, 17, 17, 255], [34, 34, 34, 255]]);
}

/// One pixel, at `place` in a picture of `size`.
fn exr_within(size: (usize, usize), place: (i32, i32), channels: &[(&str, f32)]) -> Vec<u8> {
    use openexr::*;
    let channel = |&(name, value): &(&str, f32)| {
        AnyChannel::new(name, FlatSamples::F16(vec![f16::from_f32(value)]))
    };
    let channels = AnyChannels::sort(channels.iter().map(channel).collect());
    let attributes = LayerAttributes::default().with_position(place.into());
    let layer = Layer::new((1, 1), attributes, Encoding::SMALL_LOSSLESS, channels);
    let image = Image::new(ImageAttributes::with_size(size), layer);
    let mut bytes = Cursor::new(Vec::new());
    image.write().non_parallel().to_buffered(&mut bytes).unwrap();
    bytes.into_inner()
}

fn exr(channels: &[(&str, f32)]) -> Vec<u8> {
    exr_within((1, 1), (0, 0), channels)
}

/// Mantissas of 128, 16 and 0 times 2 ^ (131 − 136).
const HDR: &[u8] = b"#?RADIANCE\nFORMAT=32-bit_rle_rgbe\n\n-Y 1 +X 1\n\x80\x10\x00\x83";

#[test]
fn light_above_white_survives_beside_the_clipped_pixels() {
    let light = [4.0, 0.5, 0.0, 1.0];
    for bytes in [
        exr(&[("R", 4.0), ("G", 0.5), ("B", 0.0)]),
        HDR.to_vec(),
        dx10(1, 2, 0, cast_slice(&light)),
        tiff(1, 2, &[32; 3], &[(339, &[3; 3])], cast_slice(&light[..3])),
    ] {
        let texture = texture(&bytes).unwrap();
        assert_eq!(texture.hdr_pixels, [light]);
        assert_eq!(texture.pixels, [[255, 188, 0, 255]]);
    }
    assert_eq!(pixels(&exr(&[("Y", 0.5)])), [[188, 188, 188, 255]]);
}

#[test]
fn exr_light_becomes_finite_with_straight_alpha() {
    let light = |[r, g, b, a]: [f32; 4]| {
        texture(&exr(&[("R", r), ("G", g), ("B", b), ("A", a)])).unwrap().hdr_pixels.clone()
    };
    assert_near(&light([2.0, 0.25, 0.0, 0.5]), &[[4.0, 0.5, 0.0, 0.5]]);
    assert_near(&light([3.0, 1.0, 0.0, 0.0]), &[[3.0, 1.0, 0.0, 1.0]]);
    assert_near(&light([f32::INFINITY, f32::NAN, -1.0, 1.0]), &[[65504.0, 0.0, 0.0, 1.0]]);
}

#[test]
fn exr_is_its_main_layer_in_its_display_window() {
    let channels = [
        ("View.AO.R", 0.0),
        ("View.AO.G", 1.0),
        ("View.Combined.R", 1.0),
        ("View.Combined.G", 0.0),
        ("View.Combined.A", 1.0),
        ("Z", 9.0),
    ];
    assert_eq!(pixels(&exr_within((2, 2), (1, 0), &channels)), [[0; 4], RED, [0; 4], [0; 4]]);
    assert_eq!(pixels(&exr_within((1, 1), (-1, 0), &channels)), [[0; 4]]);
}

#[test]
fn sides_and_pixels_are_limited_before_anything_is_unpacked() {
    assert_eq!(pixels(&encode(GrayImage::new(1, 16_384), ImageFormat::Png)).len(), 16_384);
    let integers = |width: u16, height: u16| {
        let mut targa = tga(2, 24, 0, &[]);
        targa[12..16].copy_from_slice(cast_slice(&[width, height]));
        let (width, height) = (width.into(), height.into());
        let mut bitmap = encode(sample(), ImageFormat::Bmp);
        bitmap[18..26].copy_from_slice(cast_slice(&[width, height]));
        [targa, bitmap, dds(width, height, four_letters(b"DXT1"), &[])].map(|it| texture(&it))
    };
    let floats = |width: usize, height: usize| {
        let header = format!("#?RADIANCE\nFORMAT=32-bit_rle_rgbe\n\n-Y {height} +X {width}\n");
        [header.into(), exr_within((width, height), (0, 0), &[("Y", 1.0)])].map(|it| texture(&it))
    };
    let wide_tiff = texture(&tiff(16_385, 1, &[8], &[], &[0; 2]));
    for result in integers(16_385, 1).into_iter().chain(floats(16_385, 1)).chain([wide_tiff]) {
        assert_eq!(result, Err(AssetError::ImageTooLarge { width: 16_385, height: 1 }));
    }
    let too_many = |height, limit| Err(AssetError::TooManyPixels { width: 8192, height, limit });
    assert_eq!(integers(8192, 8193).to_vec(), vec![too_many(8193, 8192 * 8192); 3]);
    assert_eq!(floats(8192, 4097).to_vec(), vec![too_many(4097, 8192 * 4096); 2]);
    assert_eq!(super::check_size(16_384, 4096, super::Samples::Integer), Ok(1 << 26));
}

#[test]
fn a_damaged_image_is_refused_or_sound() {
    let others = [
        encode(RgbImage::new(8, 8), ImageFormat::Jpeg),
        dds(4, 4, four_letters(b"DXT1"), &BC1),
        dds(1, 1, [0x2_0001, 0, 16, 0xff, 0, 0, 0xff00], &[7, 9]),
        dx10(1, 2, 0, &[0x40; 16]),
        paletted_tiff(),
        tiled_tiff(),
        reversed_tiff(),
        tiff(1, 2, &[32; 3], &[(339, &[3; 3])], &[0x40; 12]),
        exr(&[("R", 4.0), ("G", 0.5), ("A", 0.5)]),
        HDR.to_vec(),
    ];
    for whole in LOSSLESS.map(|format| encode(sample(), format)).into_iter().chain(others) {
        assert!(texture(&whole).is_ok());
        damage(&whole, |bytes| match texture(bytes) {
            Err(error) => assert_ne!(error, AssetError::DecoderPanicked, "{bytes:?}"),
            Ok(texture) => {
                assert_eq!(texture.pixels.len(), (texture.width * texture.height) as usize);
                let light = texture.hdr_pixels.as_flattened();
                assert!(light.iter().all(|it| (0.0..=65504.0).contains(it)), "{bytes:?}");
            }
        });
    }
}
