//! The searches of a column. They run without the GIL.

use std::ops::Range;
use std::sync::Arc;

use arrow_array::cast::AsArray;
use arrow_array::{Array, ArrayRef, BooleanArray, Int64Array};
use arrow_buffer::{BooleanBuffer, Buffer, NullBuffer, NullBufferBuilder};
use arrow_schema::DataType;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use varmatch::{ErrorKind, Match, Pattern, Search};

use super::Arrays;
use super::builder::{self, Builder};
use super::cells::{self, Cells, item_type, plain_type};
use crate::errors::{of_row, out_of_memory};
use crate::signals;

/// While it extracts, Ctrl-C is looked for after so many rows.
const ROWS_PER_CHECK: usize = 1 << 12;

/// Calls `search` with the index of each chunk, its rows, and room for their answers.
fn answers<A: Clone + Default + Send>(
    py: Python<'_>,
    column: &Arrays,
    mut search: impl FnMut(usize, &Cells<'_>, &mut [A]) -> Result<(), (Option<usize>, varmatch::Error)>
    + Send,
) -> PyResult<Vec<A>> {
    let mut all = Vec::new();
    all.try_reserve_exact(column.__len__()).map_err(out_of_memory)?;
    let failure = signals::run(py, usize::MAX, || {
        column.chunks.iter().enumerate().try_for_each(|(index, chunk)| {
            let first = all.len();
            all.resize(first + chunk.len(), A::default());
            search(index, &cells::rows(chunk), &mut all[first..]).map_err(|it| (chunk, first, it))
        })
    })?;
    let Err((chunk, first, (row, error))) = failure else { return Ok(all) };
    let Some(row) = row else { return Err(of_row(error, None, 0)) };
    let mut offset = error.text_offset().unwrap_or(0);
    if plain_type(chunk.data_type()) == Some(DataType::LargeUtf8) {
        offset = bytecount::num_chars(&cells::rows(chunk)(row)[..offset as usize]) as u64;
    }
    Err(match error.kind() {
        ErrorKind::Argument => {
            PyValueError::new_err(format!("row {}: {}", first + row, error.cause()))
        }
        _ => of_row(error, Some(first + row), offset),
    })
}

fn nulls(column: &Arrays) -> Option<NullBuffer> {
    let mut all = NullBufferBuilder::new(column.__len__());
    for chunk in &column.chunks {
        match chunk.logical_nulls() {
            Some(nulls) => all.append_buffer(&nulls),
            None => all.append_n_non_nulls(chunk.len()),
        }
    }
    all.finish()
}

pub fn contains(
    py: Python<'_>,
    column: &Arrays,
    pattern: &Pattern,
    search: &Search<'static>,
) -> PyResult<ArrayRef> {
    let all = answers(py, column, |index, rows, answers| {
        // The usual layouts are spared a call for each row.
        macro_rules! of {
            ($typed:expr) => {{
                let typed = $typed;
                pattern.contains_rows(|row| typed.value(row), search, answers)
            }};
        }
        let chunk = &column.chunks[index];
        let result = match chunk.data_type() {
            _ if chunk.null_count() > 0 => pattern.contains_rows(&**rows, search, answers),
            DataType::Utf8 => of!(chunk.as_string::<i32>()),
            DataType::LargeUtf8 => of!(chunk.as_string::<i64>()),
            DataType::Utf8View => of!(chunk.as_string_view()),
            _ => pattern.contains_rows(&**rows, search, answers),
        };
        result.map_err(|error| (error.row(), error))
    })?;
    // The product gathers the lowest bits of eight bytes in its highest.
    let pack = |bytes: [u8; 8]| {
        (u64::from_le_bytes(bytes).wrapping_mul(0x0102_0408_1020_4080) >> 56) as u8
    };
    let (eights, rest) = bytemuck::cast_slice::<bool, u8>(&all).as_chunks();
    let last = std::array::from_fn(|index| rest.get(index).copied().unwrap_or(0));
    let bits = Buffer::from_vec(Vec::from_iter(eights.iter().copied().chain([last]).map(pack)));
    Ok(Arc::new(BooleanArray::new(BooleanBuffer::new(bits, 0, all.len()), nulls(column))))
}

pub fn count(
    py: Python<'_>,
    column: &Arrays,
    pattern: &Pattern,
    search: &Search<'static>,
) -> PyResult<ArrayRef> {
    let all = answers(py, column, |_, rows, answers| {
        pattern.count_rows(&**rows, search, answers).map_err(|error| (error.row(), error))
    })?;
    let all = Vec::from_iter(all.into_iter().map(|count| count as i64));
    Ok(Arc::new(Int64Array::new(all.into(), nulls(column))))
}

/// What one group covers in each row.
struct Field<'a> {
    numbers: &'a [usize],
    cells: Builder,
    /// Each row's end among the cells and whether it is null, if the rows are lists.
    lists: Option<(Vec<i64>, NullBufferBuilder)>,
}

impl Field<'_> {
    fn range_in(&self, found: &Match) -> Option<Range<usize>> {
        let of = |&number: &usize| {
            number.checked_sub(1).map_or(Some(found.range()), |it| found.spans()[it].range())
        };
        self.numbers.iter().find_map(of)
    }

    fn push<'t>(&mut self, cells: Option<impl Iterator<Item = Option<&'t [u8]>>>) {
        let is_bound = cells.is_some();
        cells.into_iter().flatten().for_each(|cell| self.cells.push(cell));
        match &mut self.lists {
            Some((ends, nulls)) => {
                ends.push(self.cells.len() as i64);
                nulls.append(is_bound);
            }
            None if is_bound => {}
            None => self.cells.push(None),
        }
    }

    fn finish(self) -> PyResult<ArrayRef> {
        let cells = self.cells.finish()?;
        match self.lists {
            Some((ends, mut nulls)) => builder::lists(cells, ends, nulls.finish()),
            None => Ok(cells),
        }
    }
}

pub fn extract(
    py: Python<'_>,
    (column, original): (&Arrays, &Arrays),
    pattern: &Pattern,
    search: &Search<'static>,
    groups: &[Vec<usize>],
) -> PyResult<Vec<ArrayRef>> {
    let item = item_type(&original.data_type);
    let data_type = plain_type(item.unwrap_or(&original.data_type)).expect("its kind says so");
    let mut fields = Vec::from_iter(groups.iter().map(|numbers| {
        let is_list = item.is_some()
            && numbers[0].checked_sub(1).is_none_or(|it| pattern.is_string_variable(it));
        let lists = is_list.then(|| (vec![0], NullBufferBuilder::new(0)));
        Field { numbers, cells: Builder::new(data_type.clone()), lists }
    }));
    answers(py, column, |index, rows, answers| {
        pattern.contains_rows(&**rows, search, answers).map_err(|error| (error.row(), error))?;
        let chunk = &original.chunks[index];
        let lists = item.map(|_| cells::lists(chunk));
        let lists =
            lists.map(|(items, ranges)| (cells::cells(items), items.logical_nulls(), ranges));
        let nulls = chunk.logical_nulls();
        for (row, &has_match) in answers.iter().enumerate() {
            let has_match = has_match && nulls.as_ref().is_none_or(|nulls| nulls.is_valid(row));
            let found = has_match.then(|| pattern.find_with(rows(row), search));
            let found = found.transpose().map_err(|error| (Some(row), error))?.flatten();
            for field in &mut fields {
                let range = found.as_ref().and_then(|found| field.range_in(found));
                let Some((items, nulls, ranges)) = &lists else {
                    field.push(range.map(|range| [Some(&rows(row)[range])].into_iter()));
                    continue;
                };
                let item = |at| nulls.as_ref().is_none_or(|it| it.is_valid(at)).then(|| items(at));
                field.push(range.map(|range| range.map(|at| item(ranges(row).start + at))));
            }
            // The search raises what has interrupted it, whatever is returned here.
            if row % ROWS_PER_CHECK == 0 && signals::is_interrupted() {
                break;
            }
        }
        Ok(())
    })?;
    fields.into_iter().map(Field::finish).collect()
}
