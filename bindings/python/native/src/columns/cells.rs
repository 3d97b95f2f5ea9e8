//! Reads Arrow's many layouts in two ways: as cells that are bytes, and as lists of those.

use std::ops::Range;

use arrow_array::cast::AsArray;
use arrow_array::{Array, ArrayRef, downcast_integer_array};
use arrow_buffer::ArrowNativeType;
use arrow_schema::DataType::{self, *};

/// Each integer type, with its code in the array module.
pub const INTEGERS: [(char, DataType); 8] = [
    ('b', Int8),
    ('B', UInt8),
    ('h', Int16),
    ('H', UInt16),
    ('i', Int32),
    ('I', UInt32),
    ('q', Int64),
    ('Q', UInt64),
];

/// The bytes of the cell with an index. Those of a null are empty.
pub type Cells<'a> = Box<dyn Fn(usize) -> &'a [u8] + Send + Sync + 'a>;
pub type Ranges<'a> = Box<dyn Fn(usize) -> Range<usize> + Send + Sync + 'a>;

/// The one type that stands for all layouts of strings, or of bytes, or of such integers.
pub fn plain_type(data_type: &DataType) -> Option<DataType> {
    match data_type {
        Null | Utf8 | LargeUtf8 | Utf8View => Some(LargeUtf8),
        Binary | LargeBinary | BinaryView | FixedSizeBinary(_) => Some(LargeBinary),
        Dictionary(_, values) => plain_type(values),
        other => other.is_integer().then(|| other.clone()),
    }
}

pub fn item_type(data_type: &DataType) -> Option<&DataType> {
    match data_type {
        List(item) | LargeList(item) | FixedSizeList(item, _) => Some(item.data_type()),
        ListView(item) | LargeListView(item) => Some(item.data_type()),
        _ => None,
    }
}

/// The array must have a plain type.
pub fn cells<'a>(array: &'a dyn Array) -> Cells<'a> {
    // What lies under a null need not be valid.
    fn checked<'a>(
        array: &dyn Array,
        cell: impl Fn(usize) -> &'a [u8] + Send + Sync + 'a,
    ) -> Cells<'a> {
        match array.logical_nulls().filter(|nulls| nulls.null_count() > 0) {
            Some(nulls) => {
                Box::new(move |index| if nulls.is_valid(index) { cell(index) } else { &[] })
            }
            None => Box::new(cell),
        }
    }
    macro_rules! values {
        ($typed:expr) => {{
            let typed = $typed;
            checked(array, move |index| typed.value(index).as_ref())
        }};
    }
    match array.data_type() {
        Null => Box::new(|_| &[]),
        Utf8 => values!(array.as_string::<i32>()),
        LargeUtf8 => values!(array.as_string::<i64>()),
        Utf8View => values!(array.as_string_view()),
        Binary => values!(array.as_binary::<i32>()),
        LargeBinary => values!(array.as_binary::<i64>()),
        BinaryView => values!(array.as_binary_view()),
        FixedSizeBinary(_) => values!(array.as_fixed_size_binary()),
        Dictionary(..) if array.as_any_dictionary().values().is_empty() => Box::new(|_| &[]),
        Dictionary(..) => {
            let all = array.as_any_dictionary();
            let (keys, values) = (all.normalized_keys(), cells(all.values()));
            checked(array, move |index| values(keys[index]))
        }
        _ => {
            let (bytes, width) = integers(array);
            checked(array, move |index| &bytes[index * width..][..width])
        }
    }
}

/// The memory of an array of integers, and the size of one.
pub fn integers(array: &dyn Array) -> (&[u8], usize) {
    let width = array.data_type().primitive_width().expect("it holds integers");
    downcast_integer_array!(array => (array.values().inner().as_slice(), width), _ => unreachable!("it holds integers"))
}

/// The items of an array of lists, and those that each list has. A null has none.
pub fn lists(array: &dyn Array) -> (&ArrayRef, Ranges<'_>) {
    fn between<O: ArrowNativeType>(offsets: &[O]) -> impl Fn(usize) -> Range<usize> {
        |index| offsets[index].as_usize()..offsets[index + 1].as_usize()
    }
    fn sized<'a, O: ArrowNativeType>(
        starts: &'a [O],
        sizes: &'a [O],
    ) -> impl Fn(usize) -> Range<usize> {
        |index| starts[index].as_usize()..starts[index].as_usize() + sizes[index].as_usize()
    }
    macro_rules! parts {
        ($list:ident = $typed:expr, $ranges:expr) => {{
            let $list = $typed;
            let ranges = $ranges;
            (
                $list.values(),
                Box::new(move |index| if $list.is_valid(index) { ranges(index) } else { 0..0 }),
            )
        }};
    }
    match array.data_type() {
        List(_) => parts!(list = array.as_list::<i32>(), between(list.value_offsets())),
        LargeList(_) => parts!(list = array.as_list::<i64>(), between(list.value_offsets())),
        ListView(_) => parts!(
            list = array.as_list_view::<i32>(),
            sized(list.value_offsets(), list.value_sizes())
        ),
        LargeListView(_) => parts!(
            list = array.as_list_view::<i64>(),
            sized(list.value_offsets(), list.value_sizes())
        ),
        _ => {
            let length = array.as_fixed_size_list().value_length() as usize;
            parts!(list = array.as_fixed_size_list(), move |index| index * length
                ..(index + 1) * length)
        }
    }
}

/// The bytes of each row of strings, of bytes, or of lists of integers.
pub fn rows<'a>(array: &'a dyn Array) -> Cells<'a> {
    if item_type(array.data_type()).is_none() {
        return cells(array);
    }
    let (items, ranges) = lists(array);
    let (bytes, width) = integers(items);
    Box::new(move |index| {
        let Range { start, end } = ranges(index);
        &bytes[start * width..end * width]
    })
}
