//! A file's bytes, decoded.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use encoding_rs::{DecoderResult, Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::{ErrorKind, Location, ReadError};

/// Offsets into the text must fit 32 bits, with room for expanded entities.
const MAX_BYTES: u64 = 1 << 30;

/// The text of a file, with the name that errors give it.
pub(crate) struct Source {
    name: String,
    text: String,
}

/// A piece of a text, in bytes.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Span {
    pub start: u32,
    pub end: u32,
}

impl Span {
    /// Where `slice` stands in `text`, of which it must be a part.
    pub fn of(slice: &str, text: &str) -> Self {
        let start = slice.as_ptr().addr() - text.as_ptr().addr();
        Self { start: start as u32, end: (start + slice.len()) as u32 }
    }
}

impl Source {
    pub fn open(path: &Path) -> Result<Self, ReadError> {
        let name = path.display().to_string();
        let file = File::open(path).map_err(|error| unreadable(&name, &error))?;
        let size = file.metadata().map_or(0, |metadata| metadata.len());
        Self::read(&name, file, size)
    }

    pub fn read(name: &str, input: impl Read, expected_size: u64) -> Result<Self, ReadError> {
        let too_large = || {
            let message = "the input is larger than the limit of 1 GiB";
            ReadError::new(ErrorKind::Limit, name, message, None)
        };
        if expected_size > MAX_BYTES {
            return Err(too_large());
        }
        let mut bytes = Vec::with_capacity(expected_size as usize + 1);
        let read = input.take(MAX_BYTES + 1).read_to_end(&mut bytes);
        if read.map_err(|error| unreadable(name, &error))? as u64 > MAX_BYTES {
            return Err(too_large());
        }
        let text = decode(name, bytes)?;
        if text.len() as u64 > MAX_BYTES {
            return Err(too_large());
        }
        Ok(Self { name: name.to_owned(), text })
    }

    pub fn of_text(name: &str, text: String) -> Self {
        Self { name: name.to_owned(), text }
    }

    pub fn name(&self) -> &str {
        &self.name
    }

    /// The name of the file without its folder and extension, for a net that has no other.
    pub fn stem(&self) -> &str {
        let stem = Path::new(&self.name).file_stem().and_then(|stem| stem.to_str());
        stem.filter(|stem| !stem.starts_with('<')).unwrap_or("net")
    }

    pub fn text(&self) -> &str {
        &self.text
    }

    pub fn is_xml(&self) -> bool {
        self.text.trim_start().starts_with('<')
    }

    /// A part of the text, on the lines that it had.
    pub fn only(&self, part: std::ops::Range<usize>) -> Self {
        let blanks = self.text[..part.start].replace(|c| c != '\n', " ");
        Self { name: self.name.clone(), text: blanks + &self.text[part] }
    }

    /// Where a slice of the text stands.
    pub fn span(&self, slice: &str) -> Span {
        Span::of(slice, &self.text)
    }

    pub fn error_of_file(&self, kind: ErrorKind, message: &str) -> ReadError {
        ReadError::new(kind, &self.name, message, None)
    }

    pub fn error(&self, offset: usize, kind: ErrorKind, message: &str) -> ReadError {
        let location = Location::new(&self.text, offset.min(self.text.len()));
        ReadError::new(kind, &self.name, message, Some(location))
    }
}

fn unreadable(name: &str, error: &std::io::Error) -> ReadError {
    ReadError::new(ErrorKind::Io, name, &format!("cannot read the file: {error}"), None)
}

fn decode(name: &str, mut bytes: Vec<u8>) -> Result<String, ReadError> {
    let refuse = |message: &str| ReadError::new(ErrorKind::Unsupported, name, message, None);
    let (encoding, mark) = match bytes[..] {
        [0x1f, 0x8b, ..] => return Err(refuse("the file is compressed: unpack it first")),
        [0xff, 0xfe, 0, 0, ..] | [0, 0, ..] => {
            return Err(refuse("this is not UTF-8, UTF-16 or a declared encoding"));
        }
        [_, 0, ..] => (UTF_16LE, 0),
        [0, _, ..] => (UTF_16BE, 0),
        _ => match (Encoding::for_bom(&bytes), declared_encoding(&bytes)) {
            (Some(marked), _) => marked,
            (None, None) => (UTF_8, 0),
            (None, Some(label)) => match Encoding::for_label_no_replacement(label.as_bytes()) {
                // A declaration that reads as ASCII is not in UTF-16, whatever it says.
                Some(declared) => (declared.output_encoding(), 0),
                None => {
                    let message = format!("the encoding `{label}` is not supported");
                    let start =
                        Location::new(&String::from_utf8_lossy(&bytes[..bytes.len().min(100)]), 0);
                    return Err(ReadError::new(
                        ErrorKind::Unsupported,
                        name,
                        &message,
                        Some(start),
                    ));
                }
            },
        },
    };
    bytes.drain(..mark);
    if encoding == UTF_8 {
        match String::from_utf8(bytes) {
            Ok(text) => return Ok(text),
            Err(error) => bytes = error.into_bytes(),
        }
        let is_xml = bytes.trim_ascii_start().starts_with(b"<");
        if !is_xml && !bytes.contains(&0) {
            return Ok(with_windows_1252(&bytes));
        }
    }
    let mut decoder = encoding.new_decoder_without_bom_handling();
    let room = decoder.max_utf8_buffer_length_without_replacement(bytes.len());
    let mut text = String::with_capacity(room.unwrap_or(0));
    match decoder.decode_to_string_without_replacement(&bytes, &mut text, true).0 {
        DecoderResult::InputEmpty => Ok(text),
        _ => {
            let message = format!(
                "the next bytes are not valid {}: save the file as UTF-8, or declare its encoding",
                encoding.name()
            );
            let location = Location::new(&text, text.len());
            Err(ReadError::new(ErrorKind::Syntax, name, &message, Some(location)))
        }
    }
}

/// Plain text cannot declare its encoding, so what is not UTF-8 in it is taken to be from Windows.
fn with_windows_1252(bytes: &[u8]) -> String {
    let mut text = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        text += chunk.valid();
        text += &WINDOWS_1252.decode_without_bom_handling(chunk.invalid()).0;
    }
    text
}

fn declared_encoding(bytes: &[u8]) -> Option<String> {
    let rest = bytes.trim_ascii_start().strip_prefix(b"<?xml")?;
    let declaration = String::from_utf8_lossy(rest.split(|&byte| byte == b'>').next()?);
    let (_, value) = declaration.split_once("encoding")?;
    Some(value.split(['"', '\'']).nth(1)?.to_owned())
}
