//! Decodes, transforms and encodes an image. It blocks, so it is for a thread that may.

use std::io::Cursor;

use image::codecs::jpeg::JpegEncoder;
use image::imageops::FilterType;
use image::metadata::Orientation;
use image::{DynamicImage, ImageDecoder, ImageFormat, ImageReader, Limits, Rgb, RgbImage, Rgba};

use super::Transform;
use crate::diagnostic::{Error, Result};

const JPEG_QUALITY: u8 = 85;
/// Four channels of 16 bits.
const BYTES_PER_PIXEL: u64 = 8;
/// What a decoder may need beside the pixels.
const SLACK: u64 = 16 << 20;

/// A JPEG stays one, and any other image becomes a PNG, unless a transform says otherwise.
pub(super) fn apply(bytes: &[u8], transforms: &[Transform], most_pixels: u64) -> Result<Vec<u8>> {
    let check = |width: u32, height: u32| match u64::from(width) * u64::from(height) {
        pixels if (1..=most_pixels).contains(&pixels) => Ok(()),
        _ => Err(Error::msg(format!("{width} by {height} pixels are not within `limits.image-pixels`, {most_pixels}"))),
    };
    let (mut reader, mut limits) = (ImageReader::new(Cursor::new(bytes)).with_guessed_format()?, Limits::default());
    limits.max_alloc = Some(most_pixels.saturating_mul(BYTES_PER_PIXEL).saturating_add(SLACK));
    reader.limits(limits);
    let mut is_jpeg = reader.format() == Some(ImageFormat::Jpeg);
    let mut decoder = reader.into_decoder()?;
    check(decoder.dimensions().0, decoder.dimensions().1)?;
    // The result has no metadata, so a photo has to be turned the way that its camera noted.
    let orientation = decoder.orientation().unwrap_or(Orientation::NoTransforms);
    let mut image = DynamicImage::from_decoder(decoder)?;
    image.apply_orientation(orientation);

    for transform in transforms {
        let (width, height) = (f64::from(image.width()), f64::from(image.height()));
        let side = |length: f64| (length.round() as u32).max(1);
        let (new_width, new_height) = match *transform {
            Transform::Size(Some(width), Some(height)) => (width, height),
            Transform::Size(Some(new), None) => (new, side(height * f64::from(new) / width)),
            Transform::Size(None, Some(new)) => (side(width * f64::from(new) / height), new),
            Transform::Size(None, None) => continue,
            Transform::Scale(factor) => (side(width * f64::from(factor)), side(height * f64::from(factor))),
            Transform::Blur(radius) => {
                image = mixed(image, |image| image.fast_blur(radius));
                continue;
            }
            Transform::Png | Transform::Jpeg => {
                is_jpeg = matches!(transform, Transform::Jpeg);
                continue;
            }
        };
        check(new_width, new_height)?;
        // The height changes first, into a buffer of its own.
        check(image.width(), new_height)?;
        image = mixed(image, |image| image.resize_exact(new_width, new_height, FilterType::CatmullRom));
    }

    let mut encoded = Vec::new();
    match is_jpeg {
        true => on_white(image).write_with_encoder(JpegEncoder::new_with_quality(&mut encoded, JPEG_QUALITY))?,
        false => image.write_to(Cursor::new(&mut encoded), ImageFormat::Png)?,
    }
    Ok(encoded)
}

/// Runs work that mixes neighbours, with each colour weighted by its alpha. Otherwise the black
/// beneath transparent pixels would darken the edges.
fn mixed(image: DynamicImage, mix: impl FnOnce(&DynamicImage) -> DynamicImage) -> DynamicImage {
    const OPAQUE: u32 = u16::MAX as u32;
    let color = image.color();
    if !color.has_alpha() {
        return mix(&image);
    }
    let scaled = |image: DynamicImage, scale: fn(u32, u32) -> u32| {
        let mut image = image.into_rgba16();
        for Rgba([colours @ .., alpha]) in image.pixels_mut() {
            *colours = colours.map(|own| scale(own.into(), (*alpha).into()).min(OPAQUE) as u16);
        }
        DynamicImage::from(image)
    };
    let weighted = scaled(image, |own, alpha| own * alpha / OPAQUE);
    let plain = scaled(mix(&weighted), |own, alpha| (own * OPAQUE).checked_div(alpha).unwrap_or_default());
    if color.bytes_per_pixel() == color.channel_count() { plain.into_rgba8().into() } else { plain }
}

/// JPEG has no transparency, and most transparent pixels are black underneath.
fn on_white(image: DynamicImage) -> RgbImage {
    if !image.color().has_alpha() {
        return image.into_rgb8();
    }
    let image = image.into_rgba8();
    RgbImage::from_fn(image.width(), image.height(), |x, y| {
        let Rgba([red, green, blue, alpha]) = *image.get_pixel(x, y);
        Rgb([red, green, blue].map(|own| 255 - (u16::from(255 - own) * u16::from(alpha) / 255) as u8))
    })
}
