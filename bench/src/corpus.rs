//! The texts to search, made from Debian packages on first use and kept in a folder.

use std::cell::{OnceCell, RefCell};
use std::collections::HashMap;
use std::fs;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, bail};
use flate2::read::MultiGzDecoder;

use crate::pattern::{Unit, widen};

/// Each corpus, its unit, and the CRC-32 of the version that the listed counts were taken from.
const CORPORA: [(&str, Unit, u32); 13] = [
    ("english", Unit::U8, 0x988d_8d19),
    ("dna", Unit::U8, 0x6e9b_36bb),
    ("fly", Unit::U8, 0x5b7f_c1d3),
    ("binary", Unit::U8, 0xfc2c_25d5),
    ("tokens", Unit::U32, 0xcb16_63ee),
    ("tokens16", Unit::U16, 0xfbab_1332),
    ("tokens64", Unit::U64, 0x2c2d_e0db),
    ("russian", Unit::Utf8, 0x748f_d03f),
    ("japanese", Unit::Utf8, 0x40c0_810e),
    ("ascii", Unit::U8, 0x9ac8_72c1),
    ("source", Unit::U8, 0xe900_eefc),
    ("html", Unit::U8, 0x20f0_5cca),
    ("source-tokens", Unit::U32, 0x2925_c306),
];

const E_COLI: &str = "/usr/share/doc/bowtie/examples/genomes/NC_008253.fna.gz";
const FRUIT_FLY: &str = "/usr/share/doc/augustus/tutorial/data/chr2R.fa";

pub struct Corpus {
    pub name: &'static str,
    pub unit: Unit,
    pub path: PathBuf,
    pub bytes: Vec<u8>,
    pub checksum: u32,
    /// Whether the listed counts hold for this text.
    pub is_reference: bool,
    without_a_byte: OnceCell<(u8, Option<Vec<u8>>)>,
}

impl Corpus {
    /// A byte, and the corpus without it. Where all 256 values occur, the rarest is changed in a copy.
    pub fn absent_byte(&self) -> (u8, &[u8]) {
        let (byte, copy) = self.without_a_byte.get_or_init(|| {
            let mut counts = [0_usize; 256];
            self.bytes.iter().for_each(|&byte| counts[usize::from(byte)] += 1);
            let rarest = (0..=u8::MAX).min_by_key(|&byte| counts[usize::from(byte)]).unwrap_or(0);
            let copy = || {
                self.bytes.iter().map(|&byte| if byte == rarest { !byte } else { byte }).collect()
            };
            (rarest, (counts[usize::from(rarest)] > 0).then(copy))
        });
        (*byte, copy.as_ref().unwrap_or(&self.bytes))
    }
}

pub struct Corpora {
    folder: PathBuf,
    loaded: RefCell<HashMap<&'static str, &'static Corpus>>,
}

impl Corpora {
    pub fn new(folder: PathBuf) -> Self {
        Self { folder, loaded: RefCell::default() }
    }

    /// The named corpus, which stays in memory until the process ends.
    pub fn get(&self, name: &str) -> Result<&'static Corpus> {
        if let Some(corpus) = self.loaded.borrow().get(name) {
            return Ok(corpus);
        }
        let &(name, unit, reference) = CORPORA
            .iter()
            .find(|corpus| corpus.0 == name)
            .with_context(|| format!("no corpus is named {name}"))?;
        let path = self.folder.join(name);
        if !path.exists() {
            let unfinished = path.with_extension("part");
            fs::create_dir_all(&self.folder)?;
            fs::write(&unfinished, self.prepare(name)?)?;
            fs::rename(unfinished, &path)?;
        }
        let bytes = read(&path)?;
        let mut crc = flate2::Crc::new();
        crc.update(&bytes);
        let (checksum, is_reference) = (crc.sum(), crc.sum() == reference);
        if !is_reference {
            println!(
                "(this {name} corpus, CRC {checksum:#010x}, is not the one that the listed counts are for)"
            );
        }
        let corpus = Corpus {
            name,
            unit,
            path,
            bytes,
            checksum,
            is_reference,
            without_a_byte: OnceCell::new(),
        };
        let corpus = Box::leak(Box::new(corpus));
        self.loaded.borrow_mut().insert(name, corpus);
        Ok(corpus)
    }

    fn prepare(&self, name: &str) -> Result<Vec<u8>> {
        let install = |package| format!("the {name} corpus needs the Debian package {package}");
        let tokens =
            || self.get("tokens").map(|tokens| Unit::U32.symbols(&tokens.bytes).into_iter());
        Ok(match name {
            "english" => gunzip(Path::new("/usr/share/dictd/gcide.dict.dz"))
                .context(install("dict-gcide"))?,
            "dna" => bases(&gunzip(Path::new(E_COLI)).context(install("bowtie-examples"))?),
            "fly" => bases(&read(Path::new(FRUIT_FLY)).context(install("augustus-doc"))?),
            "binary" => compiler().context(install("gcc"))?,
            "russian" => russian_sayings().context(install("fortunes-ru"))?,
            "japanese" => japanese_manual().context(install("manpages-ja"))?,
            "source" => joined(&["/usr/lib/python3.11", "/usr/include/linux"], &["py", "h"])
                .context(install("libpython3.11-stdlib"))?,
            "html" => joined(&["/usr/share/doc/python3.11/html/library"], &["html"])
                .context(install("python3-doc"))?,
            "ascii" => self.get("english")?.bytes.iter().map(|&byte| printable(byte)).collect(),
            "tokens" => token_ids(&self.get("english")?.bytes),
            "source-tokens" => token_ids(&self.get("source")?.bytes),
            "tokens16" => tokens()?.flat_map(|id| (id as u16).to_ne_bytes()).collect(),
            "tokens64" => tokens()?.flat_map(|id| widen(id).to_ne_bytes()).collect(),
            _ => bail!("no recipe makes the {name} corpus"),
        })
    }
}

fn read(path: &Path) -> Result<Vec<u8>> {
    fs::read(path).with_context(|| format!("cannot read {}", path.display()))
}

fn gunzip(path: &Path) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    MultiGzDecoder::new(&read(path)?[..]).read_to_end(&mut bytes)?;
    Ok(bytes)
}

fn sorted_files(folder: &str, extension: &str) -> Result<Vec<PathBuf>> {
    let mut paths =
        fs::read_dir(folder)?.map(|entry| Ok(entry?.path())).collect::<Result<Vec<_>>>()?;
    paths.retain(|path| path.extension().is_some_and(|found| found == extension));
    paths.sort();
    Ok(paths)
}

/// The files of each folder that have its extension, one after another.
fn joined(folders: &[&str], extensions: &[&str]) -> Result<Vec<u8>> {
    let mut text = Vec::new();
    for (folder, extension) in folders.iter().zip(extensions) {
        for path in sorted_files(folder, extension)?.iter().filter(|path| !path.is_symlink()) {
            text.extend(read(path)?);
        }
    }
    Ok(text)
}

fn printable(byte: u8) -> u8 {
    if byte == b'\n' || (b' '..=b'~').contains(&byte) { byte } else { b'?' }
}

/// The letters of a FASTA file in upper case, since pytrf and seqkit tell the cases apart by default.
fn bases(fasta: &[u8]) -> Vec<u8> {
    let lines = fasta.split(|&byte| byte == b'\n').filter(|line| !line.starts_with(b">"));
    lines.flat_map(<[u8]>::trim_ascii).map(u8::to_ascii_uppercase).collect()
}

pub fn fasta(name: &str, bases: &[u8]) -> Vec<u8> {
    let mut file = format!(">{name}\n").into_bytes();
    file.extend(bases.chunks(70).flat_map(|line| line.iter().chain(b"\n")));
    file
}

fn compiler() -> Result<Vec<u8>> {
    let output = Command::new("gcc").arg("-print-prog-name=cc1").output()?;
    read(Path::new(String::from_utf8(output.stdout)?.trim()))
}

fn russian_sayings() -> Result<Vec<u8>> {
    let mut text = String::new();
    for path in sorted_files("/usr/share/games/fortunes/ru", "u8")? {
        text += &String::from_utf8_lossy(&read(&path)?);
    }
    Ok(text.into_bytes())
}

/// The lines of the manual's sections 1 and 8 that are mostly Japanese, which leaves out markup and code.
fn japanese_manual() -> Result<Vec<u8>> {
    let mut text = String::new();
    for folder in ["/usr/share/man/ja/man1", "/usr/share/man/ja/man8"] {
        for path in sorted_files(folder, "gz")?.iter().filter(|path| !path.is_symlink()) {
            let page = gunzip(path)?;
            let is_japanese =
                |line: &&str| 2 * line.bytes().filter(u8::is_ascii).count() < line.len();
            text.extend(String::from_utf8_lossy(&page).split_inclusive('\n').filter(is_japanese));
        }
    }
    Ok(text.into_bytes())
}

/// The words and the punctuation marks of a text.
pub fn tokens(text: &[u8]) -> impl Iterator<Item = &[u8]> {
    let in_word = |byte: &u8| byte.is_ascii_alphanumeric() || *byte == b'_';
    let all = text.chunk_by(move |left, right| in_word(left) && in_word(right));
    all.filter(|token| !matches!(token[0], b' ' | b'\t'..=b'\r'))
}

/// The tokens as native u32 ids, from 1 in order of first appearance.
fn token_ids(text: &[u8]) -> Vec<u8> {
    let mut ids = HashMap::new();
    tokens(text)
        .flat_map(|token| {
            let next = ids.len() as u32 + 1;
            ids.entry(token).or_insert(next).to_ne_bytes()
        })
        .collect()
}
