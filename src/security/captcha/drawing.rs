//! Draws a question as a PNG: tilted letters on a wave, with lines and specks across them.

use std::f32::consts::TAU;

use sha2::{Digest, Sha256};

use super::glyphs;
use crate::diagnostic::{Error, Result};

const COLUMNS: usize = 16;
const MOST_LINES: usize = 12;
/// A letter's room, and the margin around all, in pixels.
const CELL: (f32, f32) = (24.0, 48.0);
const MARGIN: f32 = 12.0;
/// The built-in question fits, so that its image has one size.
const NARROWEST: f32 = 240.0;
const PAPER: f32 = 246.0;
const INK: f32 = 36.0;

type Point = (f32, f32);

pub(super) fn png(question: &str, seed: &str) -> Result<Vec<u8>> {
    let lines = wrapped(question);
    if lines.len() > MOST_LINES {
        return Err(Error::msg(format!("the CAPTCHA's question takes more than {MOST_LINES} lines of {COLUMNS}")));
    }
    let advance = |letter: &char| if *letter == ' ' { CELL.0 / 3.0 } else { CELL.0 };
    let length = |line: &Vec<char>| line.iter().map(advance).sum::<f32>();
    let width = lines.iter().map(|line| length(line) + 2.0 * MARGIN).fold(NARROWEST, f32::max);
    let height = lines.len() as f32 * CELL.1 + 2.0 * MARGIN;
    let (mut dice, mut canvas) = (Dice::new(seed), Canvas::new(width as usize, height as usize));

    for (row, line) in lines.iter().enumerate() {
        let (phase, period) = (dice.between(0.0, TAU), dice.between(70.0, 110.0));
        let wave = |(x, y): Point| (x + (y / 7.0 + phase).sin(), y + 4.0 * (TAU * x / period + phase).sin());
        let (mut left, middle) = ((width - length(line)) / 2.0, MARGIN + (row as f32 + 0.5) * CELL.1);
        for letter in line {
            let strokes = glyphs::lines(*letter).ok_or_else(|| {
                Error::msg(format!("the CAPTCHA has no glyph for {letter:?}; draw it in a `CaptchaPainter`"))
            })?;
            // Tilted further, a plus would be taken for a times sign.
            let tilt = dice.between(-0.2, 0.2) * if letter.is_alphanumeric() { 1.0 } else { 0.3 };
            let ((sin, cos), wide, tall) = (tilt.sin_cos(), dice.between(2.5, 2.9), dice.between(3.3, 4.1));
            let (across, down) = (left + CELL.0 / 2.0, middle + dice.between(-3.0, 3.0));
            let place = |(x, y): Point| {
                wave((across + x * wide * cos - y * tall * sin, down + x * wide * sin + y * tall * cos))
            };
            for [from, to] in strokes {
                canvas
                    .curve(4, 1.6, |along| place((from.0 + (to.0 - from.0) * along, from.1 + (to.1 - from.1) * along)));
            }
            left += advance(letter);
        }
        for _ in 0..2 {
            let (start, end) = (dice.between(-20.0, 20.0), dice.between(-20.0, 20.0));
            let (phase, turns) = (dice.between(0.0, TAU), dice.between(1.0, 2.5));
            canvas.curve(40, 0.3, |along| {
                (along * width, middle + start + (end - start) * along + 9.0 * (TAU * turns * along + phase).sin())
            });
        }
    }
    for _ in 0..canvas.ink.len() / 250 {
        let at = (dice.between(0.0, width), dice.between(0.0, height));
        canvas.line(at, at, dice.between(0.3, 1.0));
    }
    canvas.encode().map_err(|error| Error::msg(format!("the CAPTCHA could not be encoded: {error}")))
}

/// In capitals, broken between words where it can be.
fn wrapped(text: &str) -> Vec<Vec<char>> {
    let mut lines: Vec<Vec<char>> = Vec::new();
    for word in text.to_uppercase().split_whitespace() {
        for piece in word.chars().collect::<Vec<_>>().chunks(COLUMNS) {
            match lines.last_mut().filter(|line| line.len() + piece.len() < COLUMNS) {
                Some(line) => line.extend([' '].iter().chain(piece)),
                None => lines.push(piece.to_vec()),
            }
        }
    }
    lines
}

/// Numbers that follow from a seed. They only shape the image, so they need not be hard to predict.
struct Dice(u64);

impl Dice {
    fn new(seed: &str) -> Self {
        Self(Sha256::digest(seed).iter().take(8).fold(0, |state, byte| state << 8 | u64::from(*byte)))
    }

    fn between(&mut self, low: f32, high: f32) -> f32 {
        self.0 = self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        low + (high - low) * (self.0 >> 40) as f32 / (1 << 24) as f32
    }
}

struct Canvas {
    width: usize,
    height: usize,
    /// How much of each pixel is covered, from 0 to 1.
    ink: Vec<f32>,
}

impl Canvas {
    fn new(width: usize, height: usize) -> Self {
        Self { width, height, ink: vec![0.0; width * height] }
    }

    /// Follows `path` from 0 to 1.
    fn curve(&mut self, steps: u8, radius: f32, path: impl Fn(f32) -> Point) {
        let at = |step: u8| path(f32::from(step) / f32::from(steps));
        (0..steps).for_each(|step| self.line(at(step), at(step + 1), radius));
    }

    fn line(&mut self, from: Point, to: Point, radius: f32) {
        let span =
            |a: f32, b: f32, end: usize| (a.min(b) - radius) as usize..((a.max(b) + radius + 2.0) as usize).min(end);
        let (dx, dy) = (to.0 - from.0, to.1 - from.1);
        let squared = (dx * dx + dy * dy).max(f32::EPSILON);
        for y in span(from.1, to.1, self.height) {
            for x in span(from.0, to.0, self.width) {
                let (px, py) = (x as f32 - from.0, y as f32 - from.1);
                let along = ((px * dx + py * dy) / squared).clamp(0.0, 1.0);
                let cover = (radius + 0.5 - (px - along * dx).hypot(py - along * dy)).min(1.0);
                let pixel = &mut self.ink[y * self.width + x];
                *pixel = pixel.max(cover);
            }
        }
    }

    fn encode(&self) -> Result<Vec<u8>, png::EncodingError> {
        let greys: Vec<u8> = self.ink.iter().map(|cover| (PAPER + (INK - PAPER) * cover) as u8).collect();
        let mut bytes = Vec::new();
        let mut encoder = png::Encoder::new(&mut bytes, self.width as u32, self.height as u32);
        encoder.set_color(png::ColorType::Grayscale);
        encoder.set_compression(png::Compression::Fast);
        let mut writer = encoder.write_header()?;
        writer.write_image_data(&greys)?;
        writer.finish()?;
        Ok(bytes)
    }
}
