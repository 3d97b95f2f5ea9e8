//! The readers against plain definitions, with the input cut at random places.

use std::io::{self, Read, Write};
use std::ops::Range;

use fastrand::Rng;
use flate2::Compression;
use flate2::write::GzEncoder;
use unicode_normalization::UnicodeNormalization;

use super::*;

const EXACT: TextOptions = TextOptions { encoding: None, normalize: true, exact_offsets: true };

/// Gives its bytes a few at a time.
struct Trickle<'a>(&'a [u8], Rng);

impl Read for Trickle<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let most = if self.1.bool() { 4 } else { 200 };
        let length = self.1.usize(1..most).min(buffer.len());
        self.0.read(&mut buffer[..length])
    }
}

/// All bytes of `input`, each with its offsets. They are released as soon as they are seen.
fn drain(input: &mut impl Input) -> (Vec<u8>, Vec<Range<u64>>) {
    let (mut bytes, mut offsets) = (Vec::new(), Vec::new());
    while input.fill().unwrap() {
        let held = input.held();
        bytes.extend_from_slice(held.bytes);
        offsets.extend((held.start..held.end()).map(|at| input.offsets(at..at + 1)));
        input.release(held.end());
    }
    (bytes, offsets)
}

fn stored_as(text: &str, name: &str) -> Vec<u8> {
    match Encoding::from_name(name).unwrap() {
        Encoding::Utf8 => text.into(),
        Encoding::Utf32Le => text.chars().flat_map(|c| u32::from(c).to_le_bytes()).collect(),
        Encoding::Utf32Be => text.chars().flat_map(|c| u32::from(c).to_be_bytes()).collect(),
        _ if name == "utf-16le" => text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        _ if name == "utf-16be" => text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        Encoding::Other(encoding) => encoding.encode(text).0.into(),
    }
}

/// Stores random `pieces`, none of which joins the one before, and checks each one's text and place.
fn check_pieces(name: &str, mark: &str, pieces: &[&str], options: TextOptions) {
    let mut rng = Rng::with_seed(1);
    for _ in 0..100 {
        let (mut stored, mut text, mut places) = (stored_as(mark, name), String::new(), Vec::new());
        let mut written = String::new();
        for piece in (0..rng.usize(..150)).map(|_| pieces[rng.usize(..pieces.len())]) {
            let (position, offset) = (text.len(), stored.len() as u64);
            stored.extend(stored_as(piece, name));
            written += piece;
            text.extend(piece.replace("\r\n", "\n").replace('\r', "\n").nfc());
            if !piece.contains('\r') {
                places.push((position..text.len(), offset..stored.len() as u64));
            }
        }
        text.extend((!text.is_empty() && !text.ends_with('\n')).then_some('\n'));

        let mut reader = TextReader::new(Trickle(&stored, rng.fork()), options);
        let (bytes, offsets) = drain(&mut reader);
        assert_eq!(str::from_utf8(&bytes), Ok(&text[..]), "{name}");
        let stray_cr = written.contains("\rx") && written.contains('\n');
        let clean = Findings { beyond_ascii: !text.is_ascii(), stray_cr, ..Findings::default() };
        assert_eq!(reader.findings(), clean, "{name}");
        for (positions, place) in places {
            let found = offsets[positions.start].start..offsets[positions.end - 1].end;
            assert_eq!(found, place, "{name}: {positions:?} in {text:?}");
        }
    }
}

#[test]
fn unicode_forms_give_clean_text_and_true_offsets() {
    let pieces = [
        "a",
        "word",
        " ",
        "é",
        "e\u{301}",
        "a\u{307}\u{323}",
        "я",
        "и\u{306}",
        "か\u{3099}",
        "🙂",
        "\u{1112}\u{1161}\u{11ab}",
        "x\u{301}",
        "\n",
        "\r\n",
        "\rx",
    ];
    for name in ["utf-8", "utf-16le", "utf-16be", "utf-32le", "utf-32be"] {
        check_pieces(name, "\u{feff}", &pieces, EXACT);
    }
    check_pieces("utf-8", "", &pieces, EXACT);
}

#[test]
fn code_pages_give_clean_text_and_true_offsets() {
    for (name, pieces) in [
        ("cp1252", ["a", "é", "€", "\r\n", "\n"]),
        ("cp1258", ["a", "e\u{301}", "ư", "\r\n", "\n"]),
        ("shift_jis", ["a", "表", "ｱ", "\r\n", "\n"]),
        ("gb18030", ["a", "中", "🙂", "\r\n", "\n"]),
    ] {
        check_pieces(
            name,
            "",
            &pieces,
            TextOptions { encoding: Encoding::from_name(name), ..EXACT },
        );
    }
}

#[test]
fn any_bytes_read_the_same_however_they_are_cut() {
    let bytes = b"ae0\n\r\0\x1b$B\x81\xcc\x81\xc3\xa9\xe3\x82\x99\xf0\x9f\xd8\xdc\xff\xfe";
    let names =
        ["", "", "utf-16le", "utf-32be", "shift_jis", "gb18030", "iso-2022-jp", "big5", "cp1253"];
    let mut rng = Rng::with_seed(2);
    for name in names.iter().cycle().take(4000) {
        let stored: Vec<u8> =
            (0..rng.usize(..300)).map(|_| bytes[rng.usize(..bytes.len())]).collect();
        let options = TextOptions { encoding: Encoding::from_name(name), ..EXACT };
        let mut whole = TextReader::new(&stored[..], options);
        let mut cut = TextReader::new(Trickle(&stored, rng.fork()), options);
        let mut rough =
            TextReader::new(&stored[..], TextOptions { exact_offsets: false, ..options });
        let (text, offsets) = drain(&mut whole);
        assert_eq!(drain(&mut rough).0, text, "{name}: {stored:x?}");
        assert!(offsets.is_sorted_by_key(|place| place.start), "{name}: {stored:x?}");
        assert!(offsets.iter().all(|place| place.end <= stored.len() as u64));
        assert_eq!(drain(&mut cut), (text, offsets), "{name}: {stored:x?}");
        assert_eq!(cut.findings(), whole.findings(), "{name}: {stored:x?}");
    }
}

#[test]
fn faulty_bytes_are_placed_and_spare_their_neighbours() {
    let cases: [(&[u8], &[u8], u64, u64); 4] = [
        (b"a\r\n\xe9b", b"a\n\xe9b\n", 3, 4),
        (b"\xff\xfea\0\0\xd8b\0", "a\u{fffd}b\n".as_bytes(), 4, 6),
        (b"\xfe\xff\0a\xdc\0\0b", "a\u{fffd}b\n".as_bytes(), 4, 6),
        (b"\0\0\xfe\xff\0\x11\0\0\0\0\0b", "\u{fffd}b\n".as_bytes(), 4, 8),
    ];
    for (stored, expected, fault, letter_b) in cases {
        let mut reader = TextReader::new(stored, EXACT);
        let (text, offsets) = drain(&mut reader);
        assert_eq!(text, expected);
        assert_eq!(reader.findings().malformed.map(|found| found.offset), Some(fault));
        assert_eq!(offsets[text.len() - 2], letter_b..stored.len() as u64);
    }
}

#[test]
fn endless_marks_are_not_held_back() {
    let stored = format!("e{}", "\u{301}".repeat(200_000));
    let mut reader = TextReader::new(stored.as_bytes(), EXACT);
    reader.fill().unwrap();
    assert!(reader.held().bytes.starts_with("é\u{301}".as_bytes()));
    assert!(reader.held().bytes.len() > 100_000);
}

#[test]
fn wide_text_is_known_without_a_mark_and_binary_data_is_not_taken_for_it() {
    for name in ["utf-16le", "utf-16be", "utf-32le", "utf-32be"] {
        for text in ["noon\n", "шалаш и казак\n"] {
            let stored = stored_as(&text.repeat(40), name);
            let mut reader = TextReader::new(Trickle(&stored, Rng::with_seed(3)), EXACT);
            assert_eq!(drain(&mut reader).0, text.repeat(40).as_bytes(), "{name}");
        }
    }
    for stored in
        [&b"a\0b\0"[..], b"\0\0abba\0\0\n\n", b"a\0noon at home\n\n", b"\x01\0\x02\0\x03\0\x04\0"]
    {
        let mut reader = TextReader::new(stored, EXACT);
        assert!(drain(&mut reader).0.starts_with(stored));
        assert!(reader.findings().binary);
    }
}

#[test]
fn fasta_records_are_joined_and_placed() {
    let text = "\n;comment\n>one first\r\nAC GT\r\n\r\nTT\n>empty\n> two\nA>\n;no\nC";
    for (name, mark, width) in [("utf-8", "", 1), ("utf-16le", "\u{feff}", 2)] {
        let stored = stored_as(&format!("{mark}{text}"), name);
        for seed in 0..50 {
            let mut reader =
                RecordReader::new(Trickle(&stored, Rng::with_seed(seed)), EXACT, Keep::default());
            for (record, expected) in [("one", "ACGTTT"), ("empty", ""), ("two", "A>C")] {
                assert_eq!(reader.next_record(&mut || {}).unwrap(), Some(record.into()));
                let (sequence, offsets) = drain(&mut reader);
                assert_eq!(sequence, expected.as_bytes());
                for (letter, place) in sequence.into_iter().zip(offsets) {
                    assert_eq!(
                        (stored[place.start as usize], place.end - place.start),
                        (letter, width)
                    );
                }
            }
            assert_eq!(reader.next_record(&mut || {}).unwrap(), None);
        }
    }
}

#[test]
fn fastq_records_are_checked_and_kept_however_they_are_cut() {
    let records = [
        ("one", "ACGT", "@one first\r\nACGT\r\n+one\r\n@+II\r\n"),
        ("empty", "", "@empty\n\n+\n\n"),
        ("two", "ACGTA", "@ two\rAC\rGTA\r+\rIII\r@I\r"),
    ];
    let stored = records.map(|(_, _, text)| text).concat() + "@cut\nAC\n+\nI";
    for seed in 0..50 {
        let source = Trickle(stored.as_bytes(), Rng::with_seed(seed));
        let mut reader = RecordReader::new(source, EXACT, Keep { sequence: false, text: true });
        for (name, sequence, text) in records {
            assert_eq!(reader.next_record(&mut || {}).unwrap(), Some(name.into()));
            assert_eq!(reader.held().bytes, sequence.as_bytes());
            for (letter, position) in sequence.bytes().zip(0..) {
                assert_eq!(stored.as_bytes()[reader.offset(position) as usize], letter);
            }
            assert_eq!(reader.record_text(&mut || {}).unwrap(), text.as_bytes());
        }
        let error = reader.next_record(&mut || {}).unwrap_err().to_string();
        assert!(error.starts_with("record 4 (`cut`): it is cut short"), "{error}");
    }
}

#[test]
fn the_seams_of_joined_records_are_found_however_the_reads_fall() {
    let fasta = ">a\nAC>b\nG\u{feff}>c\nT\n\u{feff};no\n>d\nA";
    let fastq = "@a\nAC\n+\nI>@b\nG\n+\n@\u{feff}@c\nT\n+\n>\n\u{feff}@d\nA\n+\n>";
    for (stored, seed) in [fasta, fastq].into_iter().cycle().zip(0..100) {
        let source = Trickle(stored.as_bytes(), Rng::with_seed(seed));
        let mut reader = RecordReader::new(source, EXACT, Keep::default());
        for (name, letters) in [("a", "AC"), ("b", "G"), ("c", "T"), ("d", "A")] {
            assert_eq!(reader.next_record(&mut || {}).unwrap(), Some(name.into()));
            let mut found = reader.held().bytes.to_vec();
            while reader.fill().unwrap() {
                found = reader.held().bytes.to_vec();
            }
            assert_eq!(found, letters.as_bytes());
        }
        assert_eq!(reader.next_record(&mut || {}).unwrap(), None);
    }
}

#[test]
fn gzip_members_are_joined_and_other_data_passes() {
    let member = |content: &str| {
        let mut encoder = GzEncoder::new(Vec::new(), Compression::fast());
        encoder.write_all(content.as_bytes()).unwrap();
        encoder.finish().unwrap()
    };
    let content =
        |stored: &[u8]| io::read_to_string(decompress(Trickle(stored, Rng::with_seed(4)))?);
    let joined = [member("ab"), member(""), vec![0; 300], member("ba"), vec![0; 9]].concat();
    assert_eq!(content(&joined).unwrap(), "abba");
    for plain in ["", "a", "\x1f", "plain text"] {
        assert_eq!(content(plain.as_bytes()).unwrap(), plain);
    }
    assert_eq!(content(&joined[..14]).unwrap_err().to_string(), "the gzip data is cut short");
}
