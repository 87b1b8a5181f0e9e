//! Estimates the size of each section, cuts the sections into chunks, and writes them.

use std::io::{self, Write};
use std::num::NonZeroUsize;
use std::ops::Range;

use super::document::Document;
use super::line::Line;
use super::pen::Pen;
use super::pipeline;
use super::render::Renderer;
use super::section::{Content, Section};
use super::text::Text;
use crate::budget::{Cancel, Shortfall};

use crate::format::{Format, FormatError, WriteOptions};
use crate::unfold::{UnfoldError, Unfolding};

/// Small enough to stay in a core's cache between rendering and writing.
const CHUNK_BYTES: u64 = 256 << 10;
/// A thread costs more to start than it saves on less output than this.
const BYTES_PER_THREAD: u64 = 2 * CHUNK_BYTES;
const MAX_THREADS: usize = 64;
/// A section with more items is sampled throughout, and not only at its start.
const LONG_SECTION: u64 = 1 << 18;
const SAMPLES: u64 = 8;
/// The least that an arc is taken to need, where arcs come and go with the binding.
const ARC_BYTES: u64 = 4;

/// A file that is ready to be written, and whose size has been estimated.
pub struct Output<'a> {
    document: Document<'a>,
    /// The mean length of an item, for each section.
    item_bytes: Vec<u64>,
}

/// How much has been written so far.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Progress {
    /// Compare it with [`Output::expected_bytes`].
    pub bytes: u64,
    /// The P/T transitions, with their arcs.
    pub transitions: u64,
}

/// The text of one chunk.
#[derive(Default)]
struct Rendered {
    text: Text,
    transitions: u64,
    failure: Option<FormatError>,
}

/// Stretches of sections, by their indices.
type Chunk = Vec<(usize, Range<u64>)>;
/// Called with each chunk once it is written.
type Count<'c> = &'c mut (dyn FnMut(&Rendered) + Send);

/// Fails once the work is cancelled.
struct Cancellable<'w> {
    out: &'w mut dyn Write,
    cancel: &'w Cancel,
}

impl Write for Cancellable<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.cancel.is_cancelled() {
            return Err(io::Error::other(UnfoldError::Cancelled));
        }
        self.out.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }
}

impl<'a> Output<'a> {
    /// Lays out the file. The error is the one with which the format turns the net down.
    pub fn new(format: &'a dyn Format, unfolding: &'a Unfolding<'a>) -> Result<Self, FormatError> {
        format.extensions().admit(unfolding)?;
        format.admit(unfolding)?;
        let document = Document::of(format, unfolding);
        let mut renderer = Renderer::new(unfolding, &document.stencils);
        let mean = |section: &Section<'_>| {
            let samples = if section.items > LONG_SECTION { SAMPLES } else { 1 };
            renderer.line.text.clear();
            for sample in 0..samples {
                // Even steps would always meet the same value of the last variable.
                let scatter = (sample + 1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
                let stride = if samples == 1 { 1 } else { section.items / samples };
                let index = sample * stride + scatter % stride;
                renderer.render(section, index..index + 1);
            }
            (renderer.line.text.len() as u64).div_ceil(samples).max(1)
        };
        let item_bytes = document.sections.iter().map(mean).collect();
        Ok(Self { document, item_bytes })
    }

    /// About how long the file is. Long sections, which decide it, are within a few percent.
    pub fn expected_bytes(&self) -> u64 {
        let sections = self.document.sections.iter().zip(&self.item_bytes);
        sections.fold(0, |total, (section, bytes)| {
            section.items.saturating_mul(*bytes).saturating_add(total)
        })
    }

    /// Set if the format asked for an analysis that was cut short.
    pub fn shortfall(&self) -> Option<Shortfall> {
        self.document.shortfall
    }

    /// Writes the file, and calls `report` every few hundred kilobytes, from any thread.
    pub fn write(
        &self,
        mut out: impl Write + Send,
        options: &WriteOptions,
        mut report: impl FnMut(Progress) + Send,
    ) -> io::Result<()> {
        let mut progress = Progress::default();
        let mut count = |chunk: &Rendered| {
            progress.bytes += chunk.text.len() as u64;
            progress.transitions += chunk.transitions;
            report(progress);
        };
        self.write_all(&mut out, options, &mut count)
    }

    fn write_all(
        &self,
        out: &mut (dyn Write + Send),
        options: &WriteOptions,
        count: Count<'_>,
    ) -> io::Result<()> {
        let sections = &self.document.sections;
        let mut start = 0;
        for (index, section) in sections.iter().enumerate() {
            if let Content::Generated(generate) = &section.content {
                self.write_sections(start..index, out, options, count)?;
                let Document { unfolding, names, stencils, .. } = &self.document;
                let out = &mut Cancellable { out: &mut *out, cancel: &options.cancel };
                let mut pen = Pen { names, line: Line::new(unfolding, stencils), out };
                generate(&mut pen)?;
                pen.flush()?;
                start = index + 1;
            }
        }
        self.write_sections(start..sections.len(), out, options, count)?;
        out.flush()
    }

    fn write_sections(
        &self,
        sections: Range<usize>,
        out: &mut (dyn Write + Send),
        options: &WriteOptions,
        count: Count<'_>,
    ) -> io::Result<()> {
        let worker = || {
            let mut renderer = Renderer::new(self.document.unfolding, &self.document.stencils);
            move |chunk: Chunk, rendered: &mut Rendered| self.render(chunk, &mut renderer, rendered)
        };
        pipeline::in_order(self.threads(options), self.chunks(sections), worker, |rendered| {
            if let Some(failure) = rendered.failure.take() {
                return Err(io::Error::other(failure));
            }
            Cancellable { out: &mut *out, cancel: &options.cancel }
                .write_all(rendered.text.as_bytes())?;
            count(rendered);
            Ok(())
        })
    }

    /// Overwrites `rendered`, whose buffer is lent to the renderer meanwhile.
    fn render(&self, chunk: Chunk, renderer: &mut Renderer<'_>, rendered: &mut Rendered) {
        std::mem::swap(&mut rendered.text, &mut renderer.line.text);
        renderer.line.text.clear();
        rendered.transitions = 0;
        for (index, items) in chunk {
            let section = &self.document.sections[index];
            if section.has_arcs() {
                rendered.transitions += items.end - items.start;
            }
            renderer.render(section, items);
        }
        rendered.failure = renderer.line.failure.0.take();
        std::mem::swap(&mut rendered.text, &mut renderer.line.text);
    }

    fn threads(&self, options: &WriteOptions) -> usize {
        let useful = (self.expected_bytes() / BYTES_PER_THREAD).min(MAX_THREADS as u64) as usize;
        if useful <= 1 {
            return 1;
        }
        let jobs = options.jobs.or_else(|| std::thread::available_parallelism().ok());
        jobs.map_or(1, NonZeroUsize::get).min(useful)
    }

    fn chunks(&self, mut sections: Range<usize>) -> impl Iterator<Item = Chunk> + Send {
        let (mut next_item, mut item_bytes) = (0, 0);
        std::iter::from_fn(move || {
            let (mut chunk, mut room) = (Chunk::new(), CHUNK_BYTES);
            while room > 0 && !sections.is_empty() {
                let items = self.document.sections[sections.start].items;
                if next_item == 0 {
                    item_bytes = self.longest_item(sections.start);
                }
                let taken = room.div_ceil(item_bytes).min(items - next_item);
                chunk.push((sections.start, next_item..next_item + taken));
                room = room.saturating_sub(taken * item_bytes);
                next_item = (next_item + taken) % items;
                sections.start += usize::from(next_item == 0);
            }
            (!chunk.is_empty()).then_some(chunk)
        })
    }

    /// Keeps chunks bounded even if the samples met only transitions with few arcs.
    fn longest_item(&self, section: usize) -> u64 {
        let arcs = match self.document.sections[section].content {
            Content::Transitions(origin, _) => {
                self.document.unfolding.prepared[origin.0].most_arcs()
            }
            _ => Some(0),
        };
        self.item_bytes[section].max(arcs.map_or(CHUNK_BYTES / 64, |arcs| arcs * ARC_BYTES))
    }
}
