//! The command's readers, against whole-file conversions, however the file divides into reads.
#![no_main]

#[allow(dead_code, unused_imports)]
#[path = "../../src/bin/varmatch/input/mod.rs"]
mod input;

use std::io::{self, Read};
use std::ops::Range;

use bstr::ByteSlice;
use bzip2::read::BzEncoder;
use flate2::Compression;
use flate2::read::GzEncoder;
use input::{
    Encoding, Input, Keep, PatternFile, RawReader, RecordReader, ReverseStrand, StrandBuffer,
    TextOptions, TextReader,
};
use ruzstd::encoding::{CompressionLevel, compress_to_vec};
use unicode_normalization::UnicodeNormalization;
use varmatch_fuzz::support::dice::Dice;

const ENCODINGS: [&str; 10] = [
    "utf-8",
    "utf-16le",
    "utf-16be",
    "utf-32le",
    "utf-32be",
    "latin1",
    "windows-1258",
    "shift_jis",
    "gb18030",
    "iso-2022-jp",
];

/// A source that gives a few bytes at a time.
struct Pipe<'a> {
    rest: &'a [u8],
    dice: Dice<'static>,
}

impl Read for Pipe<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let length = self.dice.size(1..=40).min(buffer.len());
        self.rest.read(&mut buffer[..length])
    }
}

/// What a reader gives out, and where in the file each byte came from.
#[derive(Debug, Default, PartialEq)]
struct Content {
    bytes: Vec<u8>,
    offsets: Vec<Range<u64>>,
}

fn drain(reader: &mut impl Input, file: &[u8], dice: &mut Dice) -> Content {
    try_drain(reader, file, dice).unwrap()
}

fn try_drain(reader: &mut impl Input, file: &[u8], dice: &mut Dice) -> io::Result<Content> {
    let mut content = Content::default();
    while reader.fill()? {
        let (held, known) = (reader.held(), content.bytes.len() as u64);
        assert_eq!(held.slice(held.start..known), &content.bytes[held.start as usize..]);
        content.bytes.extend(held.since(known));
        content.offsets.extend((known..held.end()).map(|at| reader.offsets(at..at + 1)));
        reader.release(held.start + dice.up_to(held.bytes.len() as u64));
    }
    assert!(content.offsets.is_sorted_by_key(|range| range.start), "{content:?}");
    assert!(content.offsets.iter().all(|it| it.start <= it.end && it.end <= file.len() as u64));
    Ok(content)
}

/// The text of a file, where this can say it without knowing how encodings are recognised.
fn converted(file: &[u8], encoding: Option<Encoding>) -> Option<Vec<u8>> {
    let text =
        match encoding.filter(|_| !file.starts_with(b"\0\0") && file.first() < Some(&0xef))? {
            Encoding::Utf8 => file.to_vec(),
            Encoding::Other(other) => other.decode_without_bom_handling(file).0.as_bytes().to_vec(),
            Encoding::Utf32Le | Encoding::Utf32Be => return None,
        };
    let mut text = text.replace("\r\n", "\n").replace("\r", "\n");
    text.extend(text.last().filter(|&&last| last != b'\n').map(|_| b'\n'));
    Some(text)
}

fn check_text(file: &[u8], pipe: Pipe, options: TextOptions, dice: &mut Dice) -> Vec<u8> {
    let (mut at_once, mut piped) = (TextReader::new(file, options), TextReader::new(pipe, options));
    let text = drain(&mut at_once, file, dice);
    assert_eq!(drain(&mut piped, file, dice), text);
    assert_eq!(piped.findings(), at_once.findings());
    let mut stored =
        TextReader::new(file, TextOptions { normalize: false, ..options }).keeping_bytes();
    let line_end = file.last().filter(|&&last| last != b'\n').map_or("", |_| "\n");
    assert_eq!(drain(&mut stored, file, dice).bytes, [file, line_end.as_bytes()].concat());
    let rough = TextOptions { exact_offsets: false, ..options };
    assert_eq!(drain(&mut TextReader::new(file, rough), file, dice).bytes, text.bytes);
    match converted(file, options.encoding) {
        Some(right) if !options.normalize => assert_eq!(text.bytes, right),
        Some(right) => assert!(text.bytes.chars().nfd().eq(right.chars().nfd())),
        None => {}
    }
    text.bytes
}

fn check_fasta(file: &[u8], pipe: Pipe, options: TextOptions, dice: &mut Dice) {
    let options = TextOptions { normalize: false, ..options };
    let text = drain(&mut TextReader::new(file, options), file, dice).bytes;
    // The seams of joined files are left to `check_records`.
    let has_seam = |line: &[u8]| match line.trim_start_with(|it| it == ' ' || it == '\t') {
        [b'>' | b';', ..] => false,
        [b'@' | 0xfe | 0xff, ..] => true,
        letters => letters.contains(&b'>') || letters.contains_str("\u{feff}"),
    };
    if text.lines().any(has_seam) {
        return;
    }
    let mut reader = RecordReader::new(pipe, options, Keep::default());
    let mut records: Vec<(&[u8], Vec<u8>)> = Vec::new();
    for line in text.lines() {
        let mut words = line.split(|byte| b" \t".contains(byte)).filter(|word| !word.is_empty());
        match (words.clone().next().map(|word| word.split_at(1)), records.last_mut()) {
            (None | Some((b";", _)), _) => {}
            (Some((b">", b"")), _) => records.push((words.nth(1).unwrap_or(b""), Vec::new())),
            (Some((b">", name)), _) => records.push((name, Vec::new())),
            (_, Some((_, sequence))) => sequence.extend(words.flatten()),
            (_, None) => return assert!(reader.next_record(&mut || {}).is_err()),
        }
    }
    for (name, sequence) in records {
        assert_eq!(reader.next_record(&mut || {}).unwrap().unwrap(), name);
        if !dice.one_in(4) {
            assert_eq!(drain(&mut reader, file, dice).bytes, sequence);
        }
    }
    assert_eq!(reader.next_record(&mut || {}).unwrap(), None);
}

/// Each record's name, text and both strands, and the error that ends the file if any.
fn records(
    source: impl Read,
    file: &[u8],
    options: TextOptions,
    dice: &mut Dice,
) -> (Vec<[Vec<u8>; 4]>, Option<String>) {
    let mut reader = RecordReader::new(source, options, Keep { sequence: true, text: true });
    let (mut records, mut buffer) = (Vec::new(), StrandBuffer::default());
    loop {
        let name = match reader.next_record(&mut || {}) {
            Ok(Some(name)) => name,
            // How a file that is no FASTA is described depends on how much of it was read.
            other => {
                return (
                    records,
                    other
                        .err()
                        .map(|error| error.to_string())
                        .filter(|error| !error.starts_with("not a")),
                );
            }
        };
        if let Err(error) = try_drain(&mut reader, file, dice) {
            return (records, Some(error.to_string()));
        }
        let mut strand = ReverseStrand::new(&reader, &mut buffer);
        while strand.fill().unwrap() {}
        let (forward, reverse) = (reader.held().bytes.to_vec(), strand.held().bytes.to_vec());
        assert_eq!(forward.len(), reverse.len());
        // The printer ends a record's last line, if the next header stood on it.
        let mut text = reader.record_text(&mut || {}).unwrap().to_vec();
        text.extend((!matches!(text[..], [.., b'\r' | b'\n'])).then_some(b'\n'));
        records.push([name, text, forward, reverse]);
    }
}

/// FASTA or FASTQ reads the same however it is cut, and its printed records read as the same records.
fn check_records(file: &[u8], pipe: Pipe, options: TextOptions, dice: &mut Dice) {
    let whole = records(file, file, options, dice);
    assert_eq!(records(pipe, file, options, dice), whole);
    let mut printed = Vec::from("\u{feff}");
    printed.extend(whole.0.iter().flat_map(|[_, text, ..]| text));
    assert_eq!(records(&printed[..], &printed, options, dice), (whole.0, None));
}

fn check_compressed(file: &[u8], pipe: Pipe, dice: &mut Dice) {
    let unpack = |source: Box<dyn Read + '_>| {
        let mut content = Vec::new();
        input::decompress(source).ok()?.read_to_end(&mut content).ok().map(|_| content)
    };
    assert_eq!(unpack(Box::new(pipe)), unpack(Box::new(file)));
    let mut packed = Vec::new();
    for member in <[_; 2]>::from(file.split_at(dice.within(0..=file.len()))) {
        match dice.below(3) {
            0 => GzEncoder::new(member, Compression::none())
                .read_to_end(&mut packed)
                .map(drop)
                .unwrap(),
            1 => BzEncoder::new(member, bzip2::Compression::fast())
                .read_to_end(&mut packed)
                .map(drop)
                .unwrap(),
            _ => packed.extend(compress_to_vec(member, CompressionLevel::Uncompressed)),
        }
    }
    assert_eq!(unpack(Box::new(Pipe { rest: &packed, dice: dice.fork() })).unwrap(), file);
    assert_eq!(unpack(Box::new(&packed[..packed.len() - dice.within(1..=8)])), None);
}

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let Some((choices, file)) = input.split_at_checked(6) else { return };
    let dice = &mut Dice::new(0, choices);
    let (reader, pipe) = (dice.below(8), Pipe { rest: file, dice: dice.fork() });
    let encoding = ENCODINGS.get(dice.below(16)).map(|name| Encoding::from_name(name).unwrap());
    let options = TextOptions { encoding, normalize: dice.one_in(2), exact_offsets: true };
    match reader {
        0 => assert_eq!(drain(&mut RawReader::new(pipe, 0), file, dice).bytes, file),
        1 => check_compressed(file, pipe, dice),
        2 => check_fasta(file, pipe, options, dice),
        3 => check_records(file, pipe, options, dice),
        4 => {
            let patterns = PatternFile::read(pipe, None, options).unwrap().patterns;
            assert!(
                patterns.iter().all(|(_, it)| !it.is_empty() && it.find_byteset("\r\n").is_none())
            );
        }
        _ => assert!(!check_text(file, pipe, options, dice).contains(&b'\r')),
    }
});
