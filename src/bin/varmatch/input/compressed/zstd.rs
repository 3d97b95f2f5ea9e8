//! One frame of zstd data, checked against its own length and checksum.

use std::io::{self, ErrorKind, Read};

use ruzstd::decoding::errors::{FrameDecoderError, ReadFrameHeaderError};
use ruzstd::decoding::{BlockDecodingStrategy, FrameDecoder};

use super::format::MAX_WINDOW;

/// An empty last block, and the room for a checksum.
const END_OF_FRAME: [u8; 7] = [1, 0, 0, 0, 0, 0, 0];

pub struct Frame<R> {
    pub source: R,
    decoder: FrameDecoder,
    is_begun: bool,
    /// The bytes that have been given out.
    length: u64,
    /// It is reported after the content before it.
    fault: Option<io::Error>,
}

impl<R: Read> Frame<R> {
    /// Reads nothing yet.
    pub fn new(source: R) -> Self {
        let mut decoder = FrameDecoder::new();
        decoder.set_max_window_size(MAX_WINDOW.into());
        Self { source, decoder, is_begun: false, length: 0, fault: None }
    }

    /// Reads the header. A skippable frame is read whole, and leaves the decoder with nothing to do.
    fn begin(&mut self) -> io::Result<()> {
        self.is_begun = true;
        match self.decoder.init(&mut self.source) {
            Err(FrameDecoderError::ReadFrameHeaderError(ReadFrameHeaderError::SkipFrame {
                length,
                ..
            })) => {
                let length = u64::from(length);
                let skipped = io::copy(&mut self.source.by_ref().take(length), &mut io::sink())?;
                if skipped == length { Ok(()) } else { Err(ErrorKind::UnexpectedEof.into()) }
            }
            outcome => outcome.map_err(translated),
        }
    }

    fn decode_block(&mut self) -> io::Result<()> {
        let one = || BlockDecodingStrategy::UptoBlocks(1);
        if let Err(error) = self.decoder.decode_blocks(&mut self.source, one()) {
            self.fault = Some(translated(error));
            // The decoder gives out its last window of content only at the end of a frame.
            self.decoder.decode_blocks(&END_OF_FRAME[..], one()).map_err(translated)?;
        }
        Ok(())
    }

    fn check(&mut self) -> io::Result<()> {
        let (checksum, length) =
            (self.decoder.get_checksum_from_data(), self.decoder.content_size());
        if let Some(fault) = self.fault.take() {
            Err(fault)
        } else if checksum.is_some() && checksum != self.decoder.get_calculated_checksum() {
            Err(io::Error::other("its checksum is wrong"))
        } else if length != 0 && length != self.length {
            Err(io::Error::other("its length is not the one in its header"))
        } else {
            Ok(())
        }
    }
}

impl<R: Read> Read for Frame<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if !self.is_begun {
            self.begin()?;
        }
        while self.decoder.can_collect() == 0 {
            if self.decoder.is_finished() {
                return self.check().map(|()| 0);
            }
            self.decode_block()?;
        }
        self.decoder.read(buffer).inspect(|&length| self.length += length as u64)
    }
}

fn translated(error: FrameDecoderError) -> io::Error {
    match error {
        FrameDecoderError::WindowSizeTooBig { .. } => ErrorKind::OutOfMemory.into(),
        FrameDecoderError::DictNotProvided { .. } => io::Error::new(
            ErrorKind::Unsupported,
            "it needs a dictionary; pipe it through `zstd -dc -D DICTIONARY`",
        ),
        FrameDecoderError::ReadFrameHeaderError(_) | FrameDecoderError::FrameHeaderError(_) => {
            io::Error::other("its header is invalid")
        }
        _ => io::Error::other("a block is invalid"),
    }
}
