//! Columns in Arrow's format. `_columns.py` chooses the program for one, and wraps the results.

mod builder;
mod cells;
mod objects;
mod search;
mod tokens;

use std::sync::Arc;

use arrow_array::ffi::to_ffi;
use arrow_array::ffi_stream::ArrayStreamReader;
use arrow_array::{Array, ArrayReader, ArrayRef, StructArray, make_array};
use arrow_data::ArrayData;
use arrow_schema::{ArrowError, DataType, Field};
use pyo3::exceptions::{PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::{PyByteArray, PyCapsule, PyList};

use self::cells::{INTEGERS, item_type, plain_type};
use crate::ffi::{self, Memory};
use crate::program::Program;
use crate::settings::{Search, from_offset};

type Object<'py> = Bound<'py, PyAny>;

/// The chunks of a column. A result has just one.
#[pyclass(frozen, module = "varmatch._native")]
pub struct Arrays {
    chunks: Vec<ArrayRef>,
    data_type: DataType,
}

fn refused(error: ArrowError) -> PyErr {
    PyValueError::new_err(format!("the column is not valid: {error}"))
}

impl From<ArrayRef> for Arrays {
    fn from(array: ArrayRef) -> Self {
        Self { data_type: array.data_type().clone(), chunks: vec![array] }
    }
}

#[pymethods]
impl Arrays {
    #[staticmethod]
    fn from_array(schema: &Bound<'_, PyCapsule>, array: &Bound<'_, PyCapsule>) -> PyResult<Self> {
        Ok(make_array(ffi::take_array(schema, array)?.map_err(refused)?).into())
    }

    #[staticmethod]
    fn from_stream(stream: &Bound<'_, PyCapsule>) -> PyResult<Self> {
        let reader = ArrayStreamReader::try_new(ffi::take_stream(stream)?).map_err(refused)?;
        let data_type = reader.field().data_type().clone();
        Ok(Self { chunks: reader.collect::<Result<_, _>>().map_err(refused)?, data_type })
    }

    /// It is None unless the rows have one type that Arrow has too.
    #[staticmethod]
    fn from_list(rows: Vec<Object<'_>>) -> PyResult<Option<Self>> {
        Ok(objects::to_array(&rows)?.map(Self::from))
    }

    /// So many `rows` of integers in a buffer, which have the array module's type `code`.
    #[staticmethod]
    fn from_matrix(buffer: &Object<'_>, code: char, rows: usize, length: usize) -> PyResult<Self> {
        let (_, data_type) = INTEGERS.into_iter().find(|it| it.0 == code).expect("it is a code");
        let items = ArrayData::builder(data_type).len(rows * length).align_buffers(true);
        let items =
            items.add_buffer(ffi::as_buffer(Memory::of(buffer)?)).build().map_err(refused)?;
        let offsets = (0..=rows).map(|row| (row * length) as i64).collect();
        Ok(builder::lists(make_array(items), offsets, None)?.into())
    }

    /// One column that has the others as its fields. It is null where `first` is.
    #[staticmethod]
    fn zipped(first: &Self, fields: Vec<(String, PyRef<'_, Self>)>) -> PyResult<Self> {
        let arrays = fields.iter().map(|it| it.1.chunks[0].clone()).collect();
        let fields = fields.iter().map(|(name, it)| Field::new(name, it.data_type.clone(), true));
        let nulls = first.chunks[0].logical_nulls();
        let all =
            StructArray::try_new_with_length(fields.collect(), arrays, nulls, first.__len__());
        Ok(Self::from(Arc::new(all.map_err(refused)?) as ArrayRef))
    }

    fn __len__(&self) -> usize {
        self.chunks.iter().map(|chunk| chunk.len()).sum()
    }

    /// What its rows are: "null", "str", "bytes", lists of "tokens", or lists of integers with this type code.
    fn kind(&self) -> PyResult<String> {
        let item = item_type(&self.data_type);
        let code = |item: &DataType| INTEGERS.into_iter().find(|it| it.1 == *item).map(|it| it.0);
        let has_nulls = |chunk: &ArrayRef| cells::lists(chunk).0.logical_null_count() > 0;
        Ok(match (item, plain_type(item.unwrap_or(&self.data_type))) {
            _ if self.data_type == DataType::Null => "null".into(),
            (None, Some(DataType::LargeUtf8)) => "str".into(),
            (None, Some(DataType::LargeBinary)) => "bytes".into(),
            (Some(item), Some(_)) => match code(item) {
                Some(code) if !self.chunks.iter().any(has_nulls) => code.into(),
                _ => "tokens".into(),
            },
            _ => {
                return Err(PyTypeError::new_err(format!(
                    "the rows have the type {}; pass one column of strings, of bytes, or of lists of integers or strings",
                    self.data_type
                )));
            }
        })
    }

    /// The rows from `start` to `end`, as Python's objects.
    fn rows<'py>(&self, py: Python<'py>, start: usize, end: usize) -> PyResult<Bound<'py, PyList>> {
        let (mut all, mut first) = (Vec::new(), 0);
        for chunk in &self.chunks {
            let [start, end] = [start, end].map(|it| it.saturating_sub(first).min(chunk.len()));
            all.extend(objects::of_array(py, chunk, start..end)?);
            first += chunk.len();
        }
        PyList::new(py, all)
    }

    /// For a result of booleans or integers without nulls, their type code and their memory.
    fn numbers<'py>(&self, py: Python<'py>) -> Option<(char, Bound<'py, PyByteArray>)> {
        objects::numbers(py, &self.chunks[0])
    }

    /// What a result's `__arrow_c_array__` returns.
    fn capsules<'py>(
        &self,
        py: Python<'py>,
    ) -> PyResult<(Bound<'py, PyCapsule>, Bound<'py, PyCapsule>)> {
        let array = to_ffi(&self.chunks[0].to_data()).map_err(refused)?.0;
        let field = Field::new("", self.data_type.clone(), true);
        let schema = arrow_schema::ffi::FFI_ArrowSchema::try_from(field).map_err(refused)?;
        Ok((
            PyCapsule::new_with_value(py, schema, c"arrow_schema")?,
            PyCapsule::new_with_value(py, array, c"arrow_array")?,
        ))
    }

    /// The same lists with a number for each token. `number` gives those for a list of all the different tokens.
    fn numbered(&self, number: &Object<'_>) -> PyResult<Self> {
        tokens::numbered(self, number)
    }

    fn contains(
        &self,
        py: Python<'_>,
        program: &Program,
        settings: Option<&Search>,
    ) -> PyResult<Self> {
        search::contains(py, self, &program.patterns()[0], &from_offset(settings, 0))
            .map(Self::from)
    }

    fn count(
        &self,
        py: Python<'_>,
        program: &Program,
        settings: Option<&Search>,
    ) -> PyResult<Self> {
        search::count(py, self, &program.patterns()[0], &from_offset(settings, 0)).map(Self::from)
    }

    /// A column for each of the `groups`, with what the first match in each row of this one covers in `original`. A
    /// group is the first that is bound among some numbers.
    fn extract(
        &self,
        py: Python<'_>,
        program: &Program,
        settings: Option<&Search>,
        original: &Self,
        groups: Vec<Vec<usize>>,
    ) -> PyResult<Vec<Self>> {
        let (pattern, settings) = (&program.patterns()[0], from_offset(settings, 0));
        let columns = search::extract(py, (self, original), pattern, &settings, &groups)?;
        Ok(columns.into_iter().map(Self::from).collect())
    }
}
