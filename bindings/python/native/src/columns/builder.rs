//! Makes arrays of the plain types, and lists of them.

use std::sync::Arc;

use arrow_array::{ArrayRef, LargeListArray, make_array};
use arrow_buffer::{Buffer, MutableBuffer, NullBuffer, NullBufferBuilder, OffsetBuffer};
use arrow_data::ArrayData;
use arrow_schema::{DataType, Field};
use pyo3::PyResult;

use super::refused;

pub struct Builder {
    data_type: DataType,
    /// The size of an integer. Without one, the cells have `offsets`.
    width: Option<usize>,
    bytes: MutableBuffer,
    offsets: Vec<i64>,
    nulls: NullBufferBuilder,
}

impl Builder {
    pub fn new(data_type: DataType) -> Self {
        let (width, nulls) = (data_type.primitive_width(), NullBufferBuilder::new(0));
        Self { data_type, width, bytes: MutableBuffer::new(0), offsets: vec![0], nulls }
    }

    pub fn len(&self) -> usize {
        self.nulls.len()
    }

    #[inline]
    pub fn push(&mut self, cell: Option<&[u8]>) {
        self.nulls.append(cell.is_some());
        self.bytes.extend_from_slice(cell.unwrap_or(&[0; 8][..self.width.unwrap_or(0)]));
        if self.width.is_none() {
            self.offsets.push(self.bytes.len() as i64);
        }
    }

    pub fn finish(mut self) -> PyResult<ArrayRef> {
        let data =
            ArrayData::builder(self.data_type).len(self.nulls.len()).nulls(self.nulls.finish());
        let offsets = self.width.is_none().then(|| Buffer::from_vec(self.offsets));
        Ok(make_array(
            data.add_buffers(offsets).add_buffer(self.bytes.into()).build().map_err(refused)?,
        ))
    }
}

pub fn lists(items: ArrayRef, offsets: Vec<i64>, nulls: Option<NullBuffer>) -> PyResult<ArrayRef> {
    let field = Arc::new(Field::new_list_field(items.data_type().clone(), true));
    let lists = LargeListArray::try_new(field, OffsetBuffer::new(offsets.into()), items, nulls);
    Ok(Arc::new(lists.map_err(refused)?))
}
