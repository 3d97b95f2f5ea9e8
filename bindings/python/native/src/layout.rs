//! How some data holds its symbols, beyond the unit that its program knows.

use pyo3::exceptions::PyValueError;
use pyo3::intern;
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedStr;

/// What a variable of one symbol is in a match.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Str,
    Bytes,
    Unsigned,
    Signed,
    /// An item of the list that was searched.
    Tokens,
}

#[derive(Clone, Copy)]
pub struct Layout {
    pub kind: Kind,
    /// The data's items in one step of an offset: above 1 where bytes are read as wide integers.
    pub step: u8,
    /// Whether a part of the data is copied from its memory into `bytes`.
    pub copies: bool,
}

impl Layout {
    pub const STR: Self = Self { kind: Kind::Str, step: 1, copies: false };
    /// That of any buffer to a pattern of `re`.
    pub const AS_IN_RE: Self = Self { kind: Kind::Bytes, step: 1, copies: true };

    /// That of `bytes`, whose symbols have so many of them.
    pub fn of_bytes(width: usize) -> Self {
        Self {
            kind: if width > 1 { Kind::Unsigned } else { Kind::Bytes },
            step: width as u8,
            copies: true,
        }
    }

    pub fn is_bytes(self) -> bool {
        self.kind == Kind::Bytes || self.step > 1
    }
}

impl FromPyObject<'_, '_> for Layout {
    type Error = PyErr;

    fn extract(layout: Borrowed<'_, '_, PyAny>) -> PyResult<Self> {
        let py = layout.py();
        let kind = match &*layout.getattr(intern!(py, "kind"))?.extract::<PyBackedStr>()? {
            "str" => Kind::Str,
            "bytes" => Kind::Bytes,
            "unsigned" => Kind::Unsigned,
            "signed" => Kind::Signed,
            "tokens" => Kind::Tokens,
            other => return Err(PyValueError::new_err(format!("{other:?} is no kind of data"))),
        };
        let step = layout.getattr(intern!(py, "step"))?.extract()?;
        Ok(Self { kind, step, copies: layout.getattr(intern!(py, "copies"))?.extract()? })
    }
}
