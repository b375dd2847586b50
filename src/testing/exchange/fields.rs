//! Encodes a form's fields in the two ways that browsers do.

/// One value that a form submits.
#[derive(Clone, Debug)]
pub(crate) struct Field {
    pub name: String,
    /// The text, or the file's name.
    pub value: String,
    pub upload: Option<Upload>,
}

#[derive(Clone, Debug)]
pub(crate) struct Upload {
    pub content_type: String,
    pub bytes: Vec<u8>,
}

impl Field {
    pub fn text(name: impl Into<String>, value: impl Into<String>) -> Self {
        Self { name: name.into(), value: value.into(), upload: None }
    }

    /// A file, whose type is guessed from its name.
    pub fn file(name: &str, file_name: &str, bytes: Vec<u8>) -> Self {
        let content_type = mime_guess::from_path(file_name).first_or_octet_stream().to_string();
        Self { upload: Some(Upload { content_type, bytes }), ..Self::text(name, file_name) }
    }

    fn content(&self) -> &[u8] {
        self.upload.as_ref().map_or(self.value.as_bytes(), |upload| &upload.bytes)
    }
}

pub(super) fn url_encoded(fields: &[Field]) -> String {
    let pairs = fields.iter().map(|field| (&field.name, &field.value));
    form_urlencoded::Serializer::new(String::new()).extend_pairs(pairs).finish()
}

/// The content type, which names the boundary, and the body.
pub(super) fn multipart(fields: &[Field]) -> (String, Vec<u8>) {
    let boundary = boundary(fields);
    let mut body = Vec::new();
    for field in fields {
        let mut head = format!("--{boundary}\r\nContent-Disposition: form-data; name={}", quoted(&field.name));
        if let Some(upload) = &field.upload {
            head += &format!("; filename={}\r\nContent-Type: {}", quoted(&field.value), upload.content_type);
        }
        body.extend([head.as_bytes(), b"\r\n\r\n", field.content(), b"\r\n"].concat());
    }
    body.extend(format!("--{boundary}--\r\n").bytes());
    (format!("multipart/form-data; boundary={boundary}"), body)
}

/// A boundary that occurs in none of the fields.
fn boundary(fields: &[Field]) -> String {
    let contents: Vec<_> = fields.iter().map(|field| String::from_utf8_lossy(field.content())).collect();
    let mut candidates = (0..u64::MAX).map(|attempt| format!("seam-form-boundary-{attempt:016x}"));
    candidates.find(|boundary| !contents.iter().any(|content| content.contains(boundary))).unwrap_or_default()
}

fn quoted(name: &str) -> String {
    format!("\"{}\"", name.replace('"', "%22").replace('\r', "%0D").replace('\n', "%0A"))
}
