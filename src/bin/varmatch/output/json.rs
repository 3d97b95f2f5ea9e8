//! One JSON object for one match: valid whatever the bytes, and free of control characters.

use std::ops::Range;

use bstr::ByteSlice;

use super::fields::Fields;
use super::printer::{Place, Printer};
use crate::style::{decimal, hex};

impl Printer<'_> {
    pub(super) fn json(
        &mut self,
        fields: Fields<'_>,
        values: &[u64],
        offsets: Range<u64>,
        place: Place<'_>,
        around: Option<&[u64]>,
    ) {
        let mut object = Object::open(self.turn.bytes());
        string(object.member("path"), &self.name);
        if !self.name.is_utf8() {
            byte_array(object.member("path_bytes"), &self.name);
        }
        decimal(object.member("start"), offsets.start);
        decimal(object.member("end"), offsets.end);

        let mut table = Object::open(object.member("values"));
        fields.names().zip(values).for_each(|(name, &value)| decimal(table.member(name), value));
        table.close();

        if let Some(index) = fields.index {
            decimal(object.member("pattern"), index as u64);
        }
        if let Some(line) = place.line {
            decimal(object.member("line"), line);
        }
        if let Some((record, position)) = place.record {
            string(object.member("record"), record);
            decimal(object.member("position"), position);
        }
        let key = fields.key(values);
        if let Some(key) = key {
            string(object.member("key"), key.to_string().as_bytes());
        }
        if let Some(around) = around {
            let decoded =
                key.map_or_else(|| fields.decoded(values, around), |key| key.decoded(around));
            string(object.member("decoded"), decoded.as_bytes());
        }
        object.close();
        self.end_line();
    }
}

struct Object<'a> {
    out: &'a mut Vec<u8>,
    is_empty: bool,
}

impl<'a> Object<'a> {
    fn open(out: &'a mut Vec<u8>) -> Self {
        out.push(b'{');
        Self { out, is_empty: true }
    }

    /// Starts a member, and returns the place for its value.
    fn member(&mut self, name: &str) -> &mut Vec<u8> {
        if !std::mem::take(&mut self.is_empty) {
            self.out.push(b',');
        }
        string(self.out, name.as_bytes());
        self.out.push(b':');
        self.out
    }

    fn close(self) {
        self.out.push(b'}');
    }
}

/// Bytes that are not UTF-8 become U+FFFD.
fn string(out: &mut Vec<u8>, bytes: &[u8]) {
    out.push(b'"');
    if bytes.iter().all(|byte| (b' '..=b'~').contains(byte) && !b"\"\\".contains(byte)) {
        out.extend_from_slice(bytes);
    } else {
        bytes.chars().for_each(|character| escaped(out, character));
    }
    out.push(b'"');
}

fn escaped(out: &mut Vec<u8>, character: char) {
    match character {
        '"' | '\\' => out.extend([b'\\', character as u8]),
        _ if character.is_control() => {
            out.extend_from_slice(b"\\u");
            hex(out, character.into(), 4);
        }
        _ => out.extend_from_slice(character.encode_utf8(&mut [0; 4]).as_bytes()),
    }
}

fn byte_array(out: &mut Vec<u8>, bytes: &[u8]) {
    for (index, &byte) in bytes.iter().enumerate() {
        out.push(if index == 0 { b'[' } else { b',' });
        decimal(out, byte.into());
    }
    out.push(b']');
}
