//! gzip files, of one member or many (as `cat a.gz b.gz` and bgzip make them).

use std::io::{self, BufRead, BufReader, Cursor, Read};

use flate2::bufread::GzDecoder;

/// The first bytes of every member.
pub const MAGIC: [u8; 2] = [0x1f, 0x8b];
/// The compressed bytes that are read at a time: half of the block that they are inflated into.
const COMPRESSED_BYTES: usize = 64 << 10;

/// The content of `source` if that is gzip data, and otherwise `source` as it is.
pub fn decompress<'a>(mut source: impl Read + 'a) -> io::Result<Box<dyn Read + 'a>> {
    let mut head = Vec::new();
    source.by_ref().take(MAGIC.len() as u64).read_to_end(&mut head)?;
    if head != MAGIC {
        return Ok(Box::new(Rejoined { head, rest: source }));
    }
    let whole = BufReader::with_capacity(COMPRESSED_BYTES, Cursor::new(head).chain(source));
    Ok(Box::new(Members { current: Some(GzDecoder::new(whole)) }))
}

/// A source with its first bytes put back. A chain would give them out in a read of their own, and a
/// NUL in the first block would then be noticed later than it is without `-z`.
struct Rejoined<R> {
    head: Vec<u8>,
    rest: R,
}

impl<R: Read> Read for Rejoined<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let known = self.head.len().min(buffer.len());
        let read = self.rest.read(&mut buffer[known..])?;
        buffer[..known].copy_from_slice(&self.head[..known]);
        self.head.drain(..known);
        Ok(known + read)
    }
}

struct Members<R> {
    current: Option<GzDecoder<R>>,
}

impl<R: BufRead> Read for Members<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while let Some(member) = &mut self.current {
            let length = member.read(buffer).map_err(name_damage)?;
            if length > 0 || buffer.is_empty() {
                return Ok(length);
            }
            let more = skip_padding(member.get_mut())?;
            let ended = self.current.take().filter(|_| more);
            self.current = ended.map(|member| GzDecoder::new(member.into_inner()));
        }
        Ok(0)
    }
}

/// Skips the zeros that fill a tape block, as gzip does. Returns whether anything follows them.
fn skip_padding(source: &mut impl BufRead) -> io::Result<bool> {
    loop {
        let bytes = source.fill_buf()?;
        let zeros = bytes.iter().take_while(|&&byte| byte == 0).count();
        if zeros == 0 {
            return Ok(!bytes.is_empty());
        }
        source.consume(zeros);
    }
}

fn name_damage(error: io::Error) -> io::Error {
    let cause = match error.kind() {
        io::ErrorKind::UnexpectedEof => "the gzip data is cut short".into(),
        io::ErrorKind::InvalidInput | io::ErrorKind::InvalidData => {
            format!("the gzip data is damaged: {error}")
        }
        _ => return error,
    };
    io::Error::new(io::ErrorKind::InvalidData, cause)
}
