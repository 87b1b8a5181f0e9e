//! P/T nets as text: TINA's `.net` and `.ndr`, and LoLA's. Each reader fills a `Sketch`.

mod lola;
mod ndr;
mod priorities;
mod scanner;
mod sketch;
mod tina;

use super::draft::Draft;
use crate::source::{ReadError, ReadOptions, Source};
use sketch::Sketch;

type Recogniser = fn(&Source) -> bool;
type Reader = for<'t> fn(&'t Source, &mut Sketch<'t>) -> Result<(), ReadError>;

fn reader_of(source: &Source) -> Option<Reader> {
    let readers: [(Recogniser, Reader); 3] = [
        (lola::recognises, lola::read),
        (ndr::recognises, ndr::read),
        (tina::recognises, tina::read),
    ];
    readers.into_iter().find(|(recognises, _)| recognises(source)).map(|it| it.1)
}

pub(crate) fn is_plain_text(source: &Source) -> bool {
    reader_of(source).is_some()
}

/// `None` if the file is in none of these formats.
pub(super) fn read(source: &Source, options: &ReadOptions) -> Result<Option<Draft>, ReadError> {
    let Some(read) = reader_of(source) else { return Ok(None) };
    options.refuse_page(source)?;
    options.check_names(&[], source)?;
    let mut sketch = Sketch::new(source, options);
    read(source, &mut sketch)?;
    sketch.finish().map(Some)
}
