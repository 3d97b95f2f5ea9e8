//! Turns lists of tokens into lists of numbers. Python numbers the different tokens, as it does those of one list.

use std::sync::Arc;

use ahash::AHashMap;
use arrow_array::{Array, UInt64Array};
use arrow_schema::DataType;
use pyo3::prelude::*;

use super::cells::{cells, item_type, lists, plain_type};
use super::objects::of_cell;
use super::{Arrays, Object, builder};
use crate::signals;

/// Ctrl-C is looked for after so many rows.
const ROWS_PER_CHECK: usize = 1 << 12;

pub fn numbered(column: &Arrays, number: &Object<'_>) -> PyResult<Arrays> {
    let (py, mut indices, mut tokens) = (number.py(), AHashMap::new(), Vec::new());
    let mut chunks = Vec::new();
    signals::run(py, usize::MAX, || {
        for chunk in &column.chunks {
            let (items, ranges) = lists(chunk);
            let (cells, nulls) = (cells(items), items.logical_nulls());
            let (mut all, mut offsets) = (Vec::new(), vec![0]);
            for row in 0..chunk.len() {
                all.extend(ranges(row).map(|index| {
                    let token =
                        nulls.as_ref().is_none_or(|it| it.is_valid(index)).then(|| cells(index));
                    *indices.entry(token).or_insert_with(|| {
                        tokens.push(token);
                        tokens.len() as u64 - 1
                    })
                }));
                offsets.push(all.len() as i64);
                if row % ROWS_PER_CHECK == 0 && signals::is_interrupted() {
                    return;
                }
            }
            chunks.push((all, offsets, chunk.logical_nulls()));
        }
    })?;
    let data_type = item_type(&column.data_type).and_then(plain_type).expect("its kind says so");
    let tokens = tokens.into_iter().map(|token| of_cell(py, &data_type, token));
    let numbers: Vec<u64> = number.call1((tokens.collect::<PyResult<Vec<_>>>()?,))?.extract()?;
    let chunks = chunks.into_iter().map(|(mut all, offsets, nulls)| {
        all.iter_mut().for_each(|index| *index = numbers[*index as usize]);
        builder::lists(Arc::new(UInt64Array::from(all)), offsets, nulls)
    });
    let data_type = DataType::new_large_list(DataType::UInt64, true);
    Ok(Arrays { chunks: chunks.collect::<PyResult<_>>()?, data_type })
}
