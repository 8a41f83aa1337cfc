//! Reads a picture file of any supported kind into upright, opaque, eight-bit RGB.

use std::fmt::Display;
use std::fs::{self, File};
use std::io::{self, BufRead, BufReader, Read, Seek};
use std::path::Path;

use eyebox_input::Refusal;
use image::metadata::Orientation;
use image::{DynamicImage, ImageDecoder, ImageError, ImageFormat, ImageReader, Limits, Rgb, RgbImage};

use super::ending;

const KINDS: [ImageFormat; 4] = [ImageFormat::Png, ImageFormat::Jpeg, ImageFormat::Bmp, ImageFormat::Gif];
const MAX_MEGAPIXELS: u64 = 64;
const MAX_SIDE_PX: u32 = 32_768;
const MAX_FILE_MEGABYTES: u64 = 256;
/// Sixteen-bit RGBA.
const MAX_BYTES_A_PIXEL: u64 = 8;
/// What a decoder may take beside the pixels. A PNG's profile and texts are compressed, and could fill any memory.
const MAX_OTHER_BYTES: u64 = 32_000_000;

/// A picture as a viewer shows it.
pub struct Decoded {
    pub rgb: RgbImage,
    /// Some of it was transparent, and now lies over black.
    pub was_transparent: bool,
}

/// Finds the kind from the content, and judges the size and the ending before it decodes a pixel.
pub fn decode(path: &Path) -> Result<Decoded, Refusal> {
    let (mut file, kind) = open(path)?;
    let (width, height) = size_in_header(&mut file, kind).map_err(|error| explain(path, error))?;
    if width.max(height) > MAX_SIDE_PX || u64::from(width) * u64::from(height) > MAX_MEGAPIXELS * 1_000_000 {
        return Err(too_large(path, format!("is {width}x{height}")));
    }
    if width.min(height) == 0 {
        return Err(damaged(path, "it has no pixels"));
    }
    file.rewind().and_then(|()| ending::find(&mut file, kind)).map_err(|error| explain(path, error.into()))?;
    read_upright(file, kind, u64::from(width) * u64::from(height)).map(over_black).map_err(|error| explain(path, error))
}

fn open(path: &Path) -> Result<(BufReader<File>, ImageFormat), Refusal> {
    // Opening a pipe would wait for ever.
    let metadata = fs::metadata(path).map_err(|error| unreadable(path, error))?;
    if !metadata.is_file() {
        return Err(unreadable(path, "it is not a regular file"));
    }
    if metadata.len() > MAX_FILE_MEGABYTES * 1_000_000 {
        return Err(too_large(path, format!("takes {} MB", metadata.len().div_ceil(1_000_000))));
    }
    let mut file = File::open(path).map_err(|error| unreadable(path, error))?;
    let mut start = Vec::new();
    (&mut file).take(16).read_to_end(&mut start).map_err(|error| unreadable(path, error))?;
    let kind = image::guess_format(&start).ok().filter(|kind| KINDS.contains(kind)).ok_or_else(|| {
        let cause = format!("{} is not a PNG, JPEG, BMP or GIF picture", path.display());
        Refusal::new(cause, "save the picture as one of these")
    })?;
    Ok((BufReader::new(file), kind))
}

fn size_in_header(file: &mut BufReader<File>, kind: ImageFormat) -> Result<(u32, u32), ImageError> {
    file.rewind()?;
    reader(file, kind, 0).into_dimensions()
}

/// With room for so many pixels.
fn reader<R: BufRead + Seek>(file: R, kind: ImageFormat, pixels: u64) -> ImageReader<R> {
    let mut limits = Limits::default();
    limits.max_alloc = Some(pixels * MAX_BYTES_A_PIXEL + MAX_OTHER_BYTES);
    let mut reader = ImageReader::with_format(file, kind);
    reader.limits(limits);
    reader
}

fn read_upright(mut file: BufReader<File>, kind: ImageFormat, pixels: u64) -> Result<DynamicImage, ImageError> {
    file.rewind()?;
    let mut decoder = reader(file, kind, pixels).into_decoder()?;
    // A viewer shows a picture whose EXIF data is spoilt.
    let orientation = decoder.orientation().unwrap_or(Orientation::NoTransforms);
    let mut picture = DynamicImage::from_decoder(decoder)?;
    picture.apply_orientation(orientation);
    Ok(picture)
}

fn over_black(picture: DynamicImage) -> Decoded {
    if !picture.color().has_alpha() {
        return Decoded { rgb: picture.into_rgb8(), was_transparent: false };
    }
    let rgba = picture.into_rgba8();
    let rgb = RgbImage::from_fn(rgba.width(), rgba.height(), |x, y| {
        let [red, green, blue, alpha] = rgba.get_pixel(x, y).0.map(u32::from);
        Rgb([red, green, blue].map(|level| ((level * alpha + 127) / 255) as u8))
    });
    Decoded { rgb, was_transparent: rgba.pixels().any(|pixel| pixel[3] < u8::MAX) }
}

fn explain(path: &Path, error: ImageError) -> Refusal {
    match error {
        ImageError::IoError(error) if error.kind() == io::ErrorKind::UnexpectedEof => {
            Refusal::new(format!("the picture {} is cut short", path.display()), "copy or save it again")
        }
        ImageError::Limits(_) => too_large(path, "is too large".to_owned()),
        other => damaged(path, other),
    }
}

fn unreadable(path: &Path, why: impl Display) -> Refusal {
    let cause = format!("cannot read the picture {}: {why}", path.display());
    Refusal::new(cause, "give the path of a PNG, JPEG, BMP or GIF file")
}

fn damaged(path: &Path, why: impl Display) -> Refusal {
    let cause = format!("cannot decode the picture {}: {}", path.display(), why.to_string().trim());
    Refusal::new(cause, "it may be damaged or cut short; open it in a viewer, and save it again as PNG")
}

fn too_large(path: &Path, how: String) -> Refusal {
    let limit = format!("{MAX_MEGAPIXELS} megapixels, {MAX_SIDE_PX} pixels a side and {MAX_FILE_MEGABYTES} MB");
    Refusal::new(format!("the picture {} {how}; the limit is {limit}", path.display()), "scale it down first")
}
