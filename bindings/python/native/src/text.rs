//! The data of one call, made ready for the library: its bytes, its bounds, and the program that suits it.

use std::sync::OnceLock;

use pyo3::exceptions::{PyOverflowError, PyTypeError, PyValueError};
use pyo3::intern;
use pyo3::prelude::*;
use pyo3::types::{PyByteArray, PyBytes, PyString, PyTuple};

use crate::characters::{Cursor, byte_offset};
use crate::errors::of_searching;
use crate::ffi::Memory;
use crate::found::Found;
use crate::layout::{Kind, Layout};
use crate::match_object::{Match, Source};
use crate::program::{Program, remembered};
use crate::settings::{Search, from_offset};

/// The programs of a pattern or a set for the usual types of data, which are then searched without
/// running any Python code.
#[pyclass(frozen, module = "varmatch._native")]
#[derive(Default)]
pub struct Programs {
    pub for_ascii: OnceLock<Py<Program>>,
    pub for_strings: OnceLock<Py<Program>>,
    pub for_bytes: OnceLock<Py<Program>>,
}

#[pymethods]
impl Programs {
    #[new]
    fn new() -> Self {
        Self::default()
    }
}

impl Programs {
    #[inline(always)]
    pub fn of<'py>(owner: &Bound<'py, PyAny>) -> PyResult<Bound<'py, Self>> {
        Ok(owner.getattr(intern!(owner.py(), "_programs"))?.cast_into_exact()?)
    }
}

/// The argument `pos` or `endpos`. One that is out of range means the nearest end of the text.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Position(pub usize);

pub const START: Position = Position(0);
pub const END: Position = Position(isize::MAX as usize);

impl FromPyObject<'_, '_> for Position {
    type Error = PyErr;

    #[inline]
    fn extract(number: Borrowed<'_, '_, PyAny>) -> PyResult<Self> {
        match number.extract::<isize>() {
            Ok(position) => Ok(Self(position.max(0) as usize)),
            Err(error) if error.is_instance_of::<PyOverflowError>(number.py()) => {
                Ok(if number.lt(0)? { START } else { END })
            }
            Err(error) => Err(error),
        }
    }
}

pub enum Data<'py> {
    Text(Text),
    /// A `FileSearch` of `_files.py`.
    File(Bound<'py, PyAny>),
}

pub struct Text {
    /// The pattern or the set, and the data as the caller gave it.
    pub owner: Py<PyAny>,
    pub string: Py<PyAny>,
    pub program: Py<Program>,
    pub layout: Layout,
    pub settings: Option<Py<Search>>,
    memory: Memory,
    /// The token that each number stands for, where a value need not be the token at its variable's span.
    tokens: Option<Py<PyAny>>,
    /// What Python wants to be told the searched part with, if it may have to warn of that.
    examiner: Option<Py<PyAny>>,
    /// The bounds as the caller counts them, and as the library does.
    pub pos: usize,
    pub endpos: usize,
    pub from: usize,
    pub end: usize,
    /// The offset of this text in the caller's, if it is a window of a list. Only errors take it into account.
    pub origin: u64,
    /// It is there if those two ways of counting differ.
    cursor: Option<Cursor>,
}

impl<'py> Data<'py> {
    /// For a search of all the text between the bounds.
    #[inline(always)]
    pub fn new(
        owner: &Bound<'py, PyAny>,
        data: &Bound<'py, PyAny>,
        pos: Position,
        endpos: Position,
    ) -> PyResult<Self> {
        let mut data = Self::unexamined(owner, data, pos, endpos)?;
        if let Self::Text(text) = &mut data {
            text.examine(owner.py(), text.endpos)?;
        }
        Ok(data)
    }

    /// For a search that may end early, and so calls `Text::examine` itself.
    #[inline(always)]
    pub fn unexamined(
        owner: &Bound<'py, PyAny>,
        data: &Bound<'py, PyAny>,
        pos: Position,
        endpos: Position,
    ) -> PyResult<Self> {
        match usual(owner, data)? {
            Some(parts) => Text::new(owner, data, parts, pos, endpos).map(Self::Text),
            None => Self::unusual(owner, data, pos, endpos),
        }
    }

    #[inline(never)]
    fn unusual(
        owner: &Bound<'py, PyAny>,
        data: &Bound<'py, PyAny>,
        pos: Position,
        endpos: Position,
    ) -> PyResult<Self> {
        let prepared = owner.call_method1(intern!(owner.py(), "_prepare"), (data,))?;
        if prepared.is_instance_of::<PyTuple>() {
            let (program, searched, layout, examiner): (_, Bound<'_, PyAny>, Layout, _) =
                prepared.extract()?;
            let characters = searched.cast::<PyString>().ok().map(|it| it.code_point_len());
            let (memory, characters) = (Memory::of(&searched)?, characters.transpose()?);
            let parts = Parts { program, layout, memory, characters };
            let mut text = Text::new(owner, data, parts, pos, endpos)?;
            text.examiner = examiner;
            if layout.kind == Kind::Tokens && text.program.get().unifies {
                text.tokens = Some(searched.getattr(intern!(owner.py(), "tokens"))?.unbind());
            }
            Ok(Self::Text(text))
        } else if (pos, endpos) == (START, END) {
            Ok(Self::File(prepared))
        } else {
            Err(PyValueError::new_err(
                "a file is searched whole, without pos and endpos; map it with mmap",
            ))
        }
    }

    #[inline(always)]
    pub fn with(mut self, settings: Option<Py<Search>>) -> PyResult<Self> {
        match &mut self {
            Self::Text(text) => text.settings = settings,
            Self::File(_) if settings.is_none() => {}
            Self::File(_) => {
                let message = "a file is searched without settings; map it with mmap, or write it to a stream";
                return Err(PyValueError::new_err(message));
            }
        }
        Ok(self)
    }

    /// For a method that needs all the text at hand.
    #[inline(always)]
    pub fn in_memory(self) -> PyResult<Text> {
        match self {
            Self::Text(text) => Ok(text),
            Self::File(_) => Err(PyTypeError::new_err(
                "only search, finditer, findall, count and starts take a file; read it, or map it with mmap",
            )),
        }
    }
}

struct Parts {
    program: Py<Program>,
    layout: Layout,
    memory: Memory,
    /// The length of a `str`.
    characters: Option<usize>,
}

#[inline(always)]
fn usual(owner: &Bound<'_, PyAny>, data: &Bound<'_, PyAny>) -> PyResult<Option<Parts>> {
    let py = owner.py();
    let programs = Programs::of(owner)?;
    let programs = programs.get();
    let program = |place: &OnceLock<Py<Program>>, name: &str| {
        remembered(place, || Ok(owner.getattr(name)?.extract()?)).map(|it| it.clone_ref(py))
    };
    let memory = if let Ok(string) = data.cast::<PyString>() {
        let Ok(memory) = Memory::of_str(string) else { return Ok(None) };
        let length = string.code_point_len()?;
        let is_ascii = length == memory.bytes().len();
        let program = match is_ascii {
            true => program(&programs.for_ascii, "_for_ascii")?,
            false => program(&programs.for_strings, "_for_strings")?,
        };
        let suits = is_ascii || program.get().stand_ins.is_empty();
        let (layout, characters) = (Layout::STR, Some(length));
        return Ok(suits.then_some(Parts { program, layout, memory, characters }));
    } else if let Ok(bytes) = data.cast_exact::<PyBytes>() {
        Memory::of_bytes(bytes)
    } else if data.is_exact_instance_of::<PyByteArray>() {
        Memory::of(data)?
    } else {
        return Ok(None);
    };
    let program = program(&programs.for_bytes, "_for_bytes")?;
    let width = program.get().unit.bytes();
    // Python words the error for bytes that end inside an integer.
    let is_whole = memory.bytes().len() & (width - 1) == 0;
    Ok(is_whole.then_some(Parts {
        program,
        layout: Layout::of_bytes(width),
        memory,
        characters: None,
    }))
}

impl Text {
    #[inline(always)]
    fn new(
        owner: &Bound<'_, PyAny>,
        data: &Bound<'_, PyAny>,
        Parts { program, layout, memory, characters }: Parts,
        Position(pos): Position,
        Position(endpos): Position,
    ) -> PyResult<Self> {
        let size = memory.bytes().len() >> program.get().unit.bytes().trailing_zeros();
        let is_buffer_of_re = program.get().manners.is_from_re && layout.kind != Kind::Str;
        let layout = if is_buffer_of_re { Layout::AS_IN_RE } else { layout };
        let length = characters.unwrap_or(size);
        let (pos, endpos) = (pos.min(length), endpos.min(length));
        let (mut from, mut end, mut cursor) = (pos, endpos, None);
        if length != size {
            debug_assert!(layout.kind == Kind::Str);
            let place =
                |at| if at == length { Ok(size) } else { byte_offset(data, memory.bytes(), at) };
            (from, end) = (place(pos)?, place(endpos)?);
            cursor = Some(Cursor { byte: from as u64, character: pos as u64 });
        }
        let (owner, string) = (owner.clone().unbind(), data.clone().unbind());
        Ok(Self {
            owner,
            string,
            program,
            layout,
            memory,
            settings: None,
            tokens: None,
            examiner: None,
            pos,
            endpos,
            from,
            end,
            origin: 0,
            cursor,
        })
    }

    /// Lets Python warn of the data from `pos` to about the offset `last`.
    #[inline(always)]
    pub fn examine(&mut self, py: Python<'_>, last: usize) -> PyResult<()> {
        match self.examiner.take() {
            Some(examiner) => examiner.call1(py, (self.pos, last, self.endpos)).map(drop),
            None => Ok(()),
        }
    }

    /// The library's settings for a search from one of its offsets on.
    #[inline]
    pub fn search_from(&self, offset: usize) -> varmatch::Search<'static> {
        from_offset(self.settings.as_ref().map(Py::get), offset)
    }

    /// The bytes up to `endpos`.
    #[inline]
    pub fn bytes(&self) -> &[u8] {
        &self.memory.bytes()[..self.end * self.program.get().unit.bytes()]
    }

    /// The number of bytes from an offset of the library on.
    #[inline]
    pub fn size_from(&self, offset: usize) -> usize {
        self.end.saturating_sub(offset) * self.program.get().unit.bytes()
    }

    /// Turns an offset of the library into one of the caller.
    #[inline]
    pub fn place(&mut self, offset: u64) -> u64 {
        self.cursor.as_mut().map_or(offset, |cursor| cursor.move_to(offset, self.memory.bytes(), 0))
    }

    /// As `place`, for all the offsets of a match.
    #[inline]
    pub fn place_match(&mut self, found: &mut Found) {
        if let Some(cursor) = &mut self.cursor {
            found.count_characters(cursor, self.memory.bytes(), 0);
        }
    }

    #[cold]
    pub fn exception(&mut self, error: varmatch::Error) -> PyErr {
        of_searching(error, |offset| self.origin + self.place(offset))
    }

    /// The object for a match that has been placed.
    pub fn to_match(&self, py: Python<'_>, found: Found) -> Match {
        Match {
            owner: self.owner.clone_ref(py),
            program: self.program.clone_ref(py),
            layout: self.layout,
            source: Source::Data {
                string: self.string.clone_ref(py),
                bounds: (self.pos, self.endpos),
                tokens: self.tokens.as_ref().map(|tokens| tokens.clone_ref(py)),
            },
            found,
        }
    }
}
