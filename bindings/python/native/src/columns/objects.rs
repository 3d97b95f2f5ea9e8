//! Converts between Python's objects and arrays.

use std::ops::Range;
use std::sync::Arc;

use arrow_array::cast::AsArray;
use arrow_array::{Array, ArrayRef, BooleanArray, NullArray};
use arrow_buffer::NullBuffer;
use arrow_schema::DataType;
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use pyo3::types::{
    PyBool, PyByteArray, PyBytes, PyDict, PyFloat, PyInt, PyList, PyString, PyTuple,
};

use super::Object;
use super::builder::{self, Builder};
use super::cells::{INTEGERS, cells, integers, item_type, lists, plain_type};

/// pandas has NaN and its own NA for a value that is missing.
fn is_null(object: &Object<'_>) -> bool {
    object.is_none()
        || object.cast::<PyFloat>().is_ok_and(|number| number.value().is_nan())
        || object.get_type().name().is_ok_and(|name| name == "NAType")
}

/// It is `None` unless the objects are all of one kind, or null.
pub fn to_array(objects: &[Object<'_>]) -> PyResult<Option<ArrayRef>> {
    fn plain<'a, 'py, T: AsRef<[u8]>>(
        objects: &'a [Object<'py>],
        data_type: DataType,
        bytes: impl Fn(&'a Object<'py>) -> Option<T>,
    ) -> PyResult<Option<ArrayRef>> {
        let mut all = Builder::new(data_type);
        for object in objects {
            match bytes(object) {
                None if !is_null(object) => return Ok(None),
                cell => all.push(cell.as_ref().map(T::as_ref)),
            }
        }
        all.finish().map(Some)
    }
    let Some(first) = objects.iter().find(|object| !is_null(object)) else {
        return Ok(Some(Arc::new(NullArray::new(objects.len()))));
    };
    if first.is_instance_of::<PyString>() {
        plain(objects, DataType::LargeUtf8, |it| it.cast::<PyString>().ok()?.to_str().ok())
    } else if first.is_instance_of::<PyBytes>() {
        plain(objects, DataType::LargeBinary, |it| Some(it.cast::<PyBytes>().ok()?.as_bytes()))
    } else if first.is_instance_of::<PyBool>() {
        let all = objects.iter().map(|it| it.extract::<Option<bool>>().ok());
        Ok(all.collect::<Option<BooleanArray>>().map(|all| Arc::new(all) as ArrayRef))
    } else if first.is_instance_of::<PyInt>() {
        match plain(objects, DataType::Int64, |it| it.extract().ok().map(i64::to_ne_bytes))? {
            None => plain(objects, DataType::UInt64, |it| it.extract().ok().map(u64::to_ne_bytes)),
            signed => Ok(signed),
        }
    } else {
        to_lists(objects)
    }
}

fn to_lists(objects: &[Object<'_>]) -> PyResult<Option<ArrayRef>> {
    let is_list = |it: &Object<'_>| it.is_instance_of::<PyList>() || it.is_instance_of::<PyTuple>();
    let (mut items, mut offsets) = (Vec::new(), vec![0]);
    for object in objects {
        if is_list(object) {
            object.try_iter()?.try_for_each(|item| item.map(|item| items.push(item)))?;
        } else if !is_null(object) {
            return Ok(None);
        }
        offsets.push(items.len() as i64);
    }
    // A list within a list is one token, and so is a boolean.
    let is_plain = |first: &Object<'_>| !is_list(first) && !first.is_instance_of::<PyBool>();
    let items = items.iter().find(|it| !is_null(it)).is_none_or(is_plain).then(|| to_array(&items));
    let nulls = NullBuffer::from_iter(objects.iter().map(is_list));
    items
        .transpose()?
        .flatten()
        .map(|items| builder::lists(items, offsets, Some(nulls)))
        .transpose()
}

/// The object for a cell of a plain type.
pub fn of_cell<'py>(
    py: Python<'py>,
    data_type: &DataType,
    cell: Option<&[u8]>,
) -> PyResult<Object<'py>> {
    let Some(cell) = cell else { return Ok(py.None().into_bound(py)) };
    macro_rules! integer {
        ($type:ty) => {
            bytemuck::pod_read_unaligned::<$type>(cell).into_bound_py_any(py)
        };
    }
    match data_type {
        DataType::LargeUtf8 => PyString::from_bytes(py, cell).map(Bound::into_any),
        DataType::LargeBinary => Ok(PyBytes::new(py, cell).into_any()),
        DataType::Int8 => integer!(i8),
        DataType::UInt8 => integer!(u8),
        DataType::Int16 => integer!(i16),
        DataType::UInt16 => integer!(u16),
        DataType::Int32 => integer!(i32),
        DataType::UInt32 => integer!(u32),
        DataType::Int64 => integer!(i64),
        _ => integer!(u64),
    }
}

pub fn of_array<'py>(
    py: Python<'py>,
    array: &dyn Array,
    rows: Range<usize>,
) -> PyResult<Vec<Object<'py>>> {
    let array = &*array.slice(rows.start, rows.len());
    let each = |object: &dyn Fn(usize) -> PyResult<Object<'py>>| {
        let nulls = array.logical_nulls();
        let is_null = |index| nulls.as_ref().is_some_and(|nulls| nulls.is_null(index));
        (0..array.len())
            .map(|it| if is_null(it) { Ok(py.None().into_bound(py)) } else { object(it) })
            .collect()
    };
    if let Some(data_type) = plain_type(array.data_type()) {
        let cells = cells(array);
        each(&|index| of_cell(py, &data_type, Some(cells(index))))
    } else if item_type(array.data_type()).is_some() {
        let (items, ranges) = lists(array);
        each(&|index| of_array(py, items, ranges(index))?.into_bound_py_any(py))
    } else if let Some(all) = array.as_struct_opt() {
        let fields = all.columns().iter().map(|field| of_array(py, field, 0..array.len()));
        let (fields, names) = (fields.collect::<PyResult<Vec<_>>>()?, all.column_names());
        each(&|index| {
            let row = PyDict::new(py);
            names
                .iter()
                .zip(&fields)
                .try_for_each(|(name, field)| row.set_item(name, &field[index]))?;
            Ok(row.into_any())
        })
    } else {
        each(&|index| array.as_boolean().value(index).into_bound_py_any(py))
    }
}

pub fn numbers<'py>(py: Python<'py>, array: &dyn Array) -> Option<(char, Bound<'py, PyByteArray>)> {
    if array.logical_null_count() > 0 {
        return None;
    } else if let Some(all) = array.as_boolean_opt() {
        return Some((
            '?',
            PyByteArray::new(py, &Vec::from_iter(all.values().iter().map(u8::from))),
        ));
    }
    let (code, _) = INTEGERS.into_iter().find(|it| it.1 == *array.data_type())?;
    Some((code, PyByteArray::new(py, integers(array).0)))
}
