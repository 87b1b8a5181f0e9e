//! Splits the text of a tag into its attributes.

/// The attributes in what follows the name of an element, with their values as they are written.
#[derive(Clone)]
pub(super) struct Attributes<'t>(pub &'t str);

impl<'t> Attributes<'t> {
    /// What is left once no attribute follows: the end of the tag, if it is well formed.
    pub fn rest(&self) -> &'t str {
        self.0.trim_ascii_start()
    }
}

impl<'t> Iterator for Attributes<'t> {
    type Item = (&'t str, &'t str);

    #[inline(always)]
    fn next(&mut self) -> Option<Self::Item> {
        let (text, bytes) = (self.0, self.0.as_bytes());
        let first_from = |start: usize, is_it: fn(u8) -> bool| {
            Some(start + bytes[start..].iter().position(|&byte| is_it(byte))?)
        };
        let name = first_from(0, |byte| byte > b' ')?;
        let name_end = first_from(name, |byte| byte <= b' ' || matches!(byte, b'=' | b'>' | b'/'))?;
        if name_end == name {
            return None;
        }
        let equals = first_from(name_end, |byte| byte > b' ').filter(|&at| bytes[at] == b'=')?;
        let quote = first_from(equals + 1, |byte| byte > b' ')?;
        let end = match bytes[quote] {
            b'"' => first_from(quote + 1, |byte| byte == b'"')?,
            b'\'' => first_from(quote + 1, |byte| byte == b'\'')?,
            _ => return None,
        };
        self.0 = &text[end + 1..];
        Some((&text[name..name_end], &text[quote + 1..end]))
    }
}
