//! One JSON object for each group.

use super::report::CopyReport;
use crate::output::json::{Object, string};
use crate::output::queue::Turn;
use crate::style::{Out, decimal};

impl CopyReport<'_> {
    pub fn json(&self, out: &mut Turn<'_>) {
        for group in self.groups {
            let mut object = Object::open(out);
            decimal(object.member("length"), group.length as u64);
            let list = object.member("places");
            for (index, copy) in group.places().enumerate() {
                list.push(if index == 0 { b'[' } else { b',' });
                let (place, mut member) = (self.corpus.place(copy.clone()), Object::open(list));
                member.path(place.path);
                decimal(member.member("line"), (*place.lines.start()).into());
                decimal(member.member("end_line"), (*place.lines.end()).into());
                let mut table = Object::open(member.member("renaming"));
                self.renaming(group, &copy)
                    .iter()
                    .for_each(|[old, new]| string(table.member(old), new.as_bytes()));
                table.close();
                member.close();
            }
            list.push(b']');
            object.close();
            out.push(b'\n');
            out.write_if_large();
        }
    }
}
