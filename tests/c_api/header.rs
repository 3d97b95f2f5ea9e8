//! The committed header is what cbindgen makes of `src/ffi`, at the crate's version and limits.

use std::{env, fs};

use crate::root;

fn generate() -> String {
    let folder = root().join("src/ffi");
    let config = cbindgen::Config::from_file(folder.join("cbindgen.toml")).unwrap();
    let mut header = Vec::new();
    cbindgen::Builder::new()
        .with_config(config)
        .with_src(folder.join("mod.rs"))
        .generate()
        .unwrap()
        .write(&mut header);

    let [major, minor, patch] = [
        env!("CARGO_PKG_VERSION_MAJOR"),
        env!("CARGO_PKG_VERSION_MINOR"),
        env!("CARGO_PKG_VERSION_PATCH"),
    ]
    .map(|part| part.parse::<usize>().unwrap());
    let values = [
        ("@MAJOR@", major),
        ("@MINOR@", minor),
        ("@PATCH@", patch),
        ("@NUMBER@", major * 1_000_000 + minor * 1000 + patch),
        ("@MAX_ELEMENTS@", varmatch::MAX_ELEMENTS),
        ("@MAX_GROUP_DEPTH@", varmatch::MAX_GROUP_DEPTH),
        ("@DEFAULT_TABLE_LIMIT@", varmatch::DEFAULT_TABLE_LIMIT),
        ("@DEFAULT_WORK_LIMIT@", varmatch::DEFAULT_WORK_LIMIT.try_into().unwrap()),
        ("@DEFAULT_STREAM_LIMIT@", varmatch::DEFAULT_STREAM_LIMIT),
    ];
    let header = without_tags(str::from_utf8(&header).unwrap());
    values.iter().fold(header, |text, (name, value)| text.replace(name, &value.to_string()))
}

/// cbindgen repeats `struct` and `enum` at each use of a type that has both a tag and a typedef.
fn without_tags(header: &str) -> String {
    let mut indent_lost = 0;
    let mut text = String::new();
    for line in header.lines() {
        let declares_a_type =
            line.starts_with("typedef struct") || line.starts_with("typedef enum");
        if !line.starts_with(' ') {
            // Parameters on the next lines are aligned with the first.
            indent_lost = if line.starts_with("enum ") { "enum ".len() } else { 0 };
        }
        if declares_a_type || line.starts_with(" *") {
            text += line;
        } else {
            let line = line.strip_prefix(&" ".repeat(indent_lost)).unwrap_or(line);
            text += &line
                .replace("struct varmatch_", "varmatch_")
                .replace("enum varmatch_", "varmatch_");
        }
        text.push('\n');
    }
    text
}

#[test]
fn header_is_current() {
    let (path, generated) = (root().join("include/varmatch.h"), generate());
    if env::var_os("UPDATE_HEADER").is_some() {
        fs::write(&path, &generated).unwrap();
    }
    assert!(
        fs::read_to_string(path).unwrap().lines().eq(generated.lines()),
        "include/varmatch.h is stale; run UPDATE_HEADER=1 cargo test --test c_api header"
    );
}
