//! The built-in transforms, as their tags describe them.

/// A larger radius only takes longer to give the same smear.
const LARGEST_RADIUS: f32 = 1000.0;

#[derive(Clone, Copy, Debug)]
#[cfg_attr(not(feature = "images"), allow(dead_code, reason = "only the feature applies them"))]
pub(in crate::view) enum Transform {
    /// A side that is not given keeps the ratio.
    Size(Option<u32>, Option<u32>),
    Scale(f32),
    Blur(f32),
    Png,
    Jpeg,
}

impl Transform {
    /// `attribute` gives the text of each that the tag has.
    pub fn read(tag: &str, attribute: impl Fn(&str) -> Option<String>) -> Result<Self, String> {
        let side = |name: &str| {
            let read = |text: String| text.trim().parse().ok().filter(|side| *side > 0);
            attribute(name)
                .map(|text| read(text).ok_or(format!("needs a whole number above 0 in `{name}`")))
                .transpose()
        };
        let number = |name: &str, largest: f32| {
            let number = attribute(name).and_then(|text| text.trim().parse::<f32>().ok());
            let wrong = || format!("needs a number above 0 and up to {largest} in `{name}`");
            number.filter(|number| number.is_normal() && *number > 0.0 && *number <= largest).ok_or_else(wrong)
        };
        match tag {
            "transformImageBlur" => number("radius", LARGEST_RADIUS).map(Self::Blur),
            "transformImageType" => match attribute("contentType").unwrap_or_default().trim().to_lowercase().as_str() {
                "image/png" => Ok(Self::Png),
                "image/jpeg" | "image/jpg" => Ok(Self::Jpeg),
                _ => Err("needs `image/png` or `image/jpeg` in `contentType`".to_owned()),
            },
            _ => {
                let keeps_ratio = attribute("maintainRatio").is_some_and(|flag| !flag.eq_ignore_ascii_case("false"));
                match (side("width")?, side("height")?, keeps_ratio, attribute("factor").is_some()) {
                    (None, None, false, true) => number("factor", 1000.0).map(Self::Scale),
                    (width @ Some(_), height @ Some(_), false, false) => Ok(Self::Size(width, height)),
                    (width, height, true, false) if width.is_some() != height.is_some() => {
                        Ok(Self::Size(width, height))
                    }
                    _ => {
                        Err("takes `width` and `height`, or one of them with `maintainRatio`, or `factor` alone".into())
                    }
                }
            }
        }
    }
}
