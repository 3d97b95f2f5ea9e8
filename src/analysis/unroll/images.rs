//! The parts of a prefix that relate one symbol to another: images and reverse complements.

use super::{Binding, Prefix, Slot, Unroller};
use crate::analysis::relation::Link;
use crate::pattern::fallible::Grow;
use crate::pattern::{Image, Result, dna};

impl Unroller<'_> {
    /// Adds an occurrence of a variable that has an image.
    pub(super) fn image(
        &mut self,
        prefix: &mut Prefix,
        (variable, image): (u32, Image),
        negated: bool,
        folds: bool,
    ) -> Result<()> {
        let (here, is_plain) = (prefix.slots.len() as u32, folds == self.rules.folds);
        let mut class = match image {
            Image::Complement if is_plain => Some(self.classes.add_static(dna::PAIRED)?),
            Image::Complement | Image::Add(_) | Image::Subtract(_) | Image::Xor(_) => {
                self.rules.others
            }
        };
        match prefix.bindings[variable as usize] {
            Binding::At(first, _) if is_plain => {
                let original = (first, prefix.image_of(variable));
                if original.1 == image && !negated {
                    return self.copy(prefix, variable, folds);
                }
                prefix.links.try_push(Link::new(original, (here, image), !negated, self.unit))?;
            }
            Binding::Unbound if is_plain && !negated => {
                if let Some(values) = self.rules.classes[variable as usize] {
                    match self.classes.image(values, image, self.unit)? {
                        Some(images) => class = Some(self.classes.intersect(images, class)?),
                        None => prefix.is_rough = true,
                    }
                }
                prefix.images[variable as usize] = image;
                self.push(prefix, Slot::Class(class))?;
                return self.admit(prefix, variable, (here, 1), folds);
            }
            Binding::At(..) => prefix.is_rough = true,
            Binding::Unbound | Binding::Unknown => {
                (prefix.is_rough, prefix.bindings[variable as usize]) = (true, Binding::Unknown)
            }
        }
        self.push(prefix, Slot::Class(class))
    }

    /// Adds the reverse complement of a string variable.
    pub(super) fn reversed(
        &mut self,
        prefix: &mut Prefix,
        variable: u32,
        folds: bool,
    ) -> Result<()> {
        let (start, length) = match prefix.bindings[variable as usize] {
            Binding::At(start, length) if folds == self.rules.folds => (start, length),
            Binding::At(..) | Binding::Unbound | Binding::Unknown => {
                return self.unknown_copy(prefix, variable);
            }
        };
        let paired = self.classes.add_static(dna::PAIRED)?;
        for original in (start..start + length).rev() {
            let here = (prefix.slots.len() as u32, Image::Complement);
            prefix.links.try_push(Link::new((original, Image::SAME), here, true, self.unit))?;
            self.push(prefix, Slot::Class(Some(paired)))?;
        }
        Ok(())
    }
}
