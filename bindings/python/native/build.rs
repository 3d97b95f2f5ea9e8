//! Writes the licence notices that the wheel holds into `OUT_DIR`.

#[path = "../../../packaging/notices/mod.rs"]
mod notices;

use std::path::Path;
use std::{env, fs};

fn main() {
    println!("cargo::rerun-if-changed=Cargo.lock");
    let [cargo, target, out] =
        ["CARGO", "TARGET", "OUT_DIR"].map(|key| env::var(key).expect("cargo sets it"));
    let text = notices::text(&cargo, &target, &[]).expect("the crates' licences can be read");
    fs::write(Path::new(&out).join("THIRD-PARTY-NOTICES"), text).expect("OUT_DIR is writable");
}
