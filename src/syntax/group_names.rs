//! The names of a regex's groups. Several groups may have one name, and several may have one number.

use crate::pattern::fallible::Grow;
use crate::pattern::numbering::Numbering;
use crate::pattern::{Error, Names, Result};

#[derive(Default)]
pub(super) struct GroupNames<'a> {
    /// By variable. Those past the end have none.
    of_groups: Vec<Option<&'a str>>,
    distinct: Numbering<&'a str>,
}

impl<'a> GroupNames<'a> {
    /// Names a group. Only if it `may_share` the name can another have that too.
    pub(super) fn add(&mut self, variable: u32, name: &'a str, may_share: bool) -> Result<()> {
        self.of_groups.try_resize(self.of_groups.len().max(variable as usize + 1), None)?;
        match self.of_groups[variable as usize].replace(name) {
            Some(earlier) if earlier != name => {
                Err(Error::unplaced_syntax("this group shares its number with one of another name")
                    .with_hint("give both the same name"))
            }
            None if !may_share && self.distinct.find(&name).is_some() => {
                Err(Error::unplaced_syntax("two groups have one name")
                    .with_hint("give each its own name, or begin the regex with (?J)"))
            }
            _ => self.distinct.number(name).map(drop),
        }
    }

    /// The names of so many groups, unless none has one.
    pub(super) fn of_all(&self, count: usize) -> Result<Option<Names>> {
        if self.of_groups.is_empty() {
            return Ok(None);
        }
        let mut names = Names::with_capacity(count)?;
        for variable in 0..count {
            match self.of_groups.get(variable).copied().flatten() {
                Some(name) => names.push(name)?,
                None => names.push_number(format_args!("{}", variable + 1))?,
            }
        }
        Ok(Some(names))
    }
}
