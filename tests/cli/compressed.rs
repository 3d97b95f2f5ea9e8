//! Files in gzip, xz, lzma, bzip2 and zstd: whole, joined, cut short, damaged and followed by garbage.

use crate::support::{ABBA, Folder, gzip, search};

const TEXT: &str = "first\nnoon\n";
/// `TEXT` as the commands of these names compress it.
const XZ: &str = "fd377a585a000004e6d6b4460200210116000000742fe5a301000a66697273740a6e6f6f6e0a0000\
                  3312b5ddc178a03e0001230bc21bfd091fb6f37d010000000004595a";
const BZIP2: &str = "425a6839314159265359b670dfc10000014180001001219c00200022182684302152a10e75f177\
                     245385090b670dfc10";
const LZMA: &str = "5d00008000ffffffffffffffff00331a4aac0c72195e7e4edaf2015a9ffffca07000";
const ZSTD: &str = "28b52ffd045859000066697273740a6e6f6f6e0aab9a9d17";

fn bytes(hex: &str) -> Vec<u8> {
    (0..hex.len()).step_by(2).map(|at| u8::from_str_radix(&hex[at..at + 2], 16).unwrap()).collect()
}

fn formats() -> [(&'static str, Vec<u8>); 4] {
    [("gzip", gzip(TEXT)), ("xz", bytes(XZ)), ("bzip2", bytes(BZIP2)), ("zstd", bytes(ZSTD))]
}

#[test]
fn every_stream_of_a_file_is_searched() {
    for (name, packed) in formats() {
        assert_eq!(search(&["-zb", ABBA], &packed).found(), "6:noon\n", "{name}");
        let joined = [&packed[..], &packed, &[0; 8], &packed, &[0; 512]].concat();
        assert_eq!(search(&["-zb", ABBA], joined).found(), "6:noon\n17:noon\n28:noon\n", "{name}");
    }
    let mixed = formats().map(|(_, packed)| packed).concat();
    assert_eq!(search(&["-zc", ABBA], mixed).found(), "4\n");
    let skippable = bytes("502a4d1803000000616263");
    let framed = [&skippable[..], &bytes(ZSTD), &skippable].concat();
    assert_eq!(search(&["-z", ABBA], &framed).found(), "noon\n");
    assert!(search(&["-z", ABBA], &framed[..framed.len() - 1]).err.contains("cut short"));
}

#[test]
fn without_z_each_format_is_pointed_out() {
    for (name, packed) in formats() {
        let advice = format!("this is {name} data; add -z to search its content\n");
        let run = search(&["zebra"], &packed);
        assert_eq!(
            (run.status, run.err),
            (1, format!("varmatch: (standard input): warning: {advice}"))
        );
        assert!(search(&["--fasta", "A"], &packed).refused().ends_with(&advice));
        assert!(search(&["-z", "zebra"], gzip(&packed)).err.contains("compressed twice"));
        let run = Folder::new().with("list", &packed).run(&["-f", "list"]);
        assert!(run.err.contains(&format!("list: warning: this is {name} data")), "{}", run.err);
    }
    assert!(search(&["-z", "zebra"], b"PK\x03\x04\0\0").err.contains("zip data; unpack it"));
}

#[test]
fn text_that_starts_like_a_signature_is_text() {
    for text in ["BZh", "BZh9 is a name", "P*M", "(", "7z"] {
        for option in ["-z", "-h"] {
            assert_eq!(search(&[option, "."], text).found(), format!("{text}\n"));
        }
    }
}

#[test]
fn a_file_that_is_cut_anywhere_says_so() {
    for (name, packed) in formats() {
        let twice = packed.repeat(2);
        for length in (10..twice.len()).step_by(3).filter(|&length| length != packed.len()) {
            let run = search(&["-z", ABBA], &twice[..length]);
            let expected = format!("varmatch: (standard input): the {name} data is cut short\n");
            assert_eq!((run.status, run.err), (2, expected), "{length}");
            assert!(length < packed.len() || run.out.starts_with("noon\n"));
        }
        assert_eq!(search(&["-z", ABBA], &packed[..packed.len() - 1]).out, "noon\n", "{name}");
    }
}

#[test]
fn a_wrong_checksum_is_damage() {
    for ((name, mut packed), from_end) in formats().into_iter().zip([6, 24, 3, 2]) {
        let at = packed.len() - from_end;
        packed[at] ^= 1;
        let run = search(&["-z", ABBA], packed);
        assert!(
            run.status == 2 && run.err.contains(&format!("the {name} data is damaged")),
            "{run:?}"
        );
    }
    // A frame without a checksum, whose header promises 12 bytes.
    let run = search(&["-z", ABBA], bytes("28b52ffd200c59000066697273740a6e6f6f6e0a"));
    assert!(run.status == 2 && run.err.contains("damaged: its length"), "{run:?}");
}

#[test]
fn garbage_after_whole_data_is_named_and_costs_no_result() {
    for (name, packed) in formats() {
        let run = search(&["-zc", ABBA], [&packed[..], b"junk"].concat());
        let cause =
            format!("the {name} data is whole, but trailing garbage from byte {}", packed.len());
        assert!(run.err.contains(&cause), "{}", run.err);
        assert_eq!((run.status, &run.out[..]), (2, "1\n"));
    }
    let unfinished_line = [&gzip("noon")[..], b"\0\0x"].concat();
    assert_eq!(search(&["-z", ABBA], &unfinished_line).out, "noon\n");
    assert_eq!(search(&["-zq", ABBA], &unfinished_line).status, 0);
}

#[test]
fn data_that_needs_too_much_memory_or_a_dictionary_is_refused() {
    // The header asks for a window of 1 GiB.
    let message = search(&["-z", ABBA], bytes(&ZSTD.replacen("0458", "04a0", 1))).refused();
    assert!(message.contains("128 MiB") && message.contains("zstd -dc --long"), "{message}");
    let message = search(&["-z", ABBA], bytes(&ZSTD.replacen("0458", "055807", 1))).refused();
    assert!(message.contains("needs a dictionary"), "{message}");

    let mut xz = bytes(XZ);
    xz[16] = 36;
    let mut checksum = flate2::Crc::new();
    checksum.update(&xz[12..20]);
    xz[20..24].copy_from_slice(&checksum.sum().to_le_bytes());
    let message = search(&["-z", ABBA], xz).refused();
    assert!(message.contains("128 MiB") && message.contains("xz -dc"), "{message}");
}

#[test]
fn lzma_is_read_whether_or_not_it_states_its_size() {
    let sized = LZMA.replacen("ffffffffffffffff", "0b00000000000000", 1);
    for packed in [bytes(LZMA), bytes(&sized)] {
        let joined = [&packed[..], &packed, &gzip(TEXT)].concat();
        assert_eq!(search(&["-zb", ABBA], joined).found(), "6:noon\n17:noon\n28:noon\n");
        assert!(search(&["zebra"], &packed).err.contains("this is lzma data; add -z"));
        for length in 14..packed.len() {
            let run = search(&["-zc", ABBA], &packed[..length]);
            assert!(run.refused().ends_with("the lzma data is cut short\n"), "{length}");
        }
        let run = search(&["-zc", ABBA], [&packed[..], b"junk"].concat());
        assert!(run.err.contains(&format!("garbage from byte {} on", packed.len())), "{run:?}");
        assert_eq!((run.status, &run.out[..]), (2, "1\n"));
    }
    let message = search(&["-z", ABBA], bytes(&LZMA.replacen("00008000", "00000040", 1))).refused();
    assert!(message.contains("128 MiB") && message.contains("lzma -dc"), "{message}");
    let table = [&b"]"[..], &[0; 31], b"noon"].concat();
    assert_eq!(search(&["-zc", ABBA], table).found(), "1\n");
}

#[test]
fn formats_that_are_not_read_are_named() {
    let heads = [
        ("lz4", "02214c18"),
        ("lz4", "04224d18"),
        ("lzop", "894c5a4f000d0a1a0a"),
        ("zlib", "789c"),
        ("rar", "526172211a0700"),
        ("snappy", "ff060000734e61507059"),
    ];
    for (name, head) in heads {
        for options in [&["-c"][..], &["-z"], &["-z", "--unit=u8"]] {
            let run = search(&[options, &["zebra"]].concat(), bytes(head));
            assert!(run.err.contains(&format!("{name} data; unpack it")), "{options:?}: {run:?}");
        }
        assert_eq!(search(&["--unit=u8", "zebra"], bytes(head)).err, "");
    }
}
