//! The content of a file of one compressed stream or of many, as `cat a.gz b.gz`, bgzip and pbzip2 make them.

use std::io::{self, ErrorKind, Read};

use bzip2::bufread::BzDecoder;
use flate2::bufread::GzDecoder;
use lzma_rust2::{LzmaReader, XzReader};

use super::format::{Compression, MAX_WINDOW};
use super::source::Source;
use super::zstd::Frame;

/// The KiB that the decoder of xz or lzma may take: its window, and one MiB for its tables.
const XZ_MEMORY: u32 = (MAX_WINDOW >> 10) + 1024;
/// The bytes that the decoder of lzma reads when it is made.
const LZMA_HEAD: usize = 18;

/// Gives out the content of compressed data, and any other data as it is.
pub struct Content<R: Read> {
    /// It is `None` once the content has ended or failed.
    stream: Option<Stream<R>>,
    garbage: Option<io::Error>,
}

enum Stream<R: Read> {
    Plain(Source<R>),
    Gzip(Box<GzDecoder<Source<R>>>),
    Xz(Box<XzReader<Source<R>>>),
    Lzma(Box<LzmaReader<Source<R>>>),
    Bzip2(BzDecoder<Source<R>>),
    Zstd(Box<Frame<Source<R>>>),
}

/// Reads enough of `file` to tell its format.
pub fn decompress<R: Read>(file: R) -> io::Result<Content<R>> {
    Ok(Content { stream: Some(Stream::open(Source::new(file))?), garbage: None })
}

impl<R: Read> Content<R> {
    /// Whether the data is given out as it is.
    pub fn is_plain(&self) -> bool {
        matches!(self.stream, Some(Stream::Plain(_)))
    }

    /// The error for bytes after the last stream, if the reading got there. It does not come from a read,
    /// because the content before them is whole.
    pub fn trailing_garbage(self) -> Option<io::Error> {
        self.garbage
    }

    /// Goes on after a whole stream in the given format.
    fn open_next(&mut self, mut source: Source<R>, format: Compression) -> io::Result<()> {
        source.skip_zeros()?;
        match source.head()? {
            [] => return Ok(()),
            head if format.is_begun_by(head) => return Err(cut_short(format)),
            _ => source.is_exhausted = false,
        }
        match Stream::open(source)? {
            Stream::Plain(rest) => {
                self.garbage = Some(invalid(format!(
                    "the {format} data is whole, but trailing garbage from byte {} on was ignored",
                    rest.offset()
                )));
            }
            next => self.stream = Some(next),
        }
        Ok(())
    }
}

impl<R: Read> Read for Content<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while let Some(stream) = self.stream.as_mut().filter(|_| !buffer.is_empty()) {
            let outcome = match stream {
                Stream::Plain(source) => return source.read_unbuffered(buffer),
                Stream::Gzip(decoder) => decoder.read(buffer),
                Stream::Xz(decoder) => decoder.read(buffer),
                Stream::Lzma(decoder) => decoder.read(buffer),
                Stream::Bzip2(decoder) => decoder.read(buffer),
                Stream::Zstd(decoder) => decoder.read(buffer),
            };
            if let Ok(1..) = outcome {
                return outcome;
            }
            let closed = self.stream.take().map_or(Ok(None), Stream::close)?;
            let Some((source, format)) = closed else { break };
            match outcome {
                Ok(_) => self.open_next(source, format)?,
                Err(error) => return Err(true_cause(error, source, format)),
            }
        }
        Ok(0)
    }
}

impl<R: Read> Stream<R> {
    fn open(mut source: Source<R>) -> io::Result<Self> {
        Ok(match Compression::detect(source.head()?) {
            Some(Compression::Gzip) => Self::Gzip(GzDecoder::new(source).into()),
            Some(Compression::Xz) => {
                Self::Xz(XzReader::new_mem_limit(source, false, XZ_MEMORY).into())
            }
            Some(Compression::Lzma) if source.peek(LZMA_HEAD)?.len() < LZMA_HEAD => {
                return Err(cut_short(Compression::Lzma));
            }
            Some(Compression::Lzma) => {
                let mut decoder = LzmaReader::new_mem_limit(source, XZ_MEMORY, None)
                    .map_err(|error| refusal(&error, Compression::Lzma))?;
                decoder.set_defer_errors(true);
                // Otherwise it would leave the end mark after content of a known size unread.
                decoder.set_relaxed_end_condition(false);
                Self::Lzma(decoder.into())
            }
            Some(Compression::Bzip2) => Self::Bzip2(BzDecoder::new(source)),
            Some(Compression::Zstd) => Self::Zstd(Frame::new(source).into()),
            Some(Compression::Unsupported(_)) | None => Self::Plain(source),
        })
    }

    /// The source of a compressed stream, and its format.
    fn close(self) -> io::Result<Option<(Source<R>, Compression)>> {
        Ok(match self {
            Self::Plain(_) => None,
            Self::Gzip(decoder) => Some((decoder.into_inner(), Compression::Gzip)),
            Self::Xz(decoder) => Some((decoder.into_inner(), Compression::Xz)),
            Self::Lzma(decoder) => {
                let (mut source, unused) = decoder.into_parts();
                source.put_back(&unused)?;
                Some((source, Compression::Lzma))
            }
            Self::Bzip2(decoder) => Some((decoder.into_inner(), Compression::Bzip2)),
            Self::Zstd(decoder) => Some((decoder.source, Compression::Zstd)),
        })
    }
}

fn true_cause<R>(error: io::Error, source: Source<R>, format: Compression) -> io::Error {
    if let Some(failure) = source.failure {
        return failure;
    }
    // The bzip2 decoder asks for more bytes before it needs them.
    let reads_ahead = format == Compression::Bzip2 && error.kind() != ErrorKind::UnexpectedEof;
    if source.is_exhausted && !reads_ahead { cut_short(format) } else { refusal(&error, format) }
}

/// Words the error of a decoder that had all the bytes that it asked for.
fn refusal(error: &io::Error, format: Compression) -> io::Error {
    match error.kind() {
        ErrorKind::OutOfMemory => invalid(format!(
            "the {format} data needs more memory than the {} MiB that -z allows; pipe it through \
             `{format} -dc{}`",
            MAX_WINDOW >> 20,
            if format == Compression::Zstd { " --long=31" } else { "" }
        )),
        ErrorKind::Unsupported => invalid(format!("the {format} data cannot be read: {error}")),
        _ => {
            let cause = error.to_string();
            let cause = cause.trim_start_matches("bzip2: ");
            invalid(format!("the {format} data is damaged: {cause}"))
        }
    }
}

fn cut_short(format: Compression) -> io::Error {
    invalid(format!("the {format} data is cut short"))
}

fn invalid(cause: String) -> io::Error {
    io::Error::new(ErrorKind::InvalidData, cause)
}
