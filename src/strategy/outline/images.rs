//! The parts of an outline that relate one symbol to another: images and reverse complements.

use super::{Binding, Outline, Outliner, Slot};
use crate::engine::Link;
use crate::pattern::fallible::Grow;
use crate::pattern::{Image, Result, dna};

impl Outliner<'_> {
    /// Adds an occurrence of a variable that has an image.
    pub(super) fn image(
        &mut self,
        outline: &mut Outline,
        (variable, image): (u32, Image),
        negated: bool,
        folds: bool,
    ) -> Result<()> {
        let (here, is_plain) = (outline.slots.len() as u32, folds == self.rules.folds);
        let mut class = match image {
            Image::Complement if is_plain => Some(self.classes.add_static(dna::PAIRED)?),
            _ => self.rules.others,
        };
        match outline.bindings[variable as usize] {
            Binding::At(first, _) if is_plain => {
                let original = (first, outline.image_of(variable));
                if original.1 == image && !negated {
                    return self.copy(outline, variable, folds);
                }
                outline.links.try_push(Link::new(original, (here, image), !negated, self.unit))?;
            }
            Binding::Unbound if is_plain && !negated => {
                if let Some(values) = self.rules.classes[variable as usize] {
                    match self.classes.image(values, image, self.unit)? {
                        Some(images) => class = Some(self.classes.intersect(images, class)?),
                        None => outline.is_rough = true,
                    }
                }
                outline.images[variable as usize] = image;
                self.push(outline, Slot::Class(class))?;
                return self.admit(outline, variable, (here, 1), folds);
            }
            Binding::At(..) => outline.is_rough = true,
            _ => (outline.is_rough, outline.bindings[variable as usize]) = (true, Binding::Unknown),
        }
        self.push(outline, Slot::Class(class))
    }

    /// Adds the reverse complement of a string variable.
    pub(super) fn reversed(
        &mut self,
        outline: &mut Outline,
        variable: u32,
        folds: bool,
    ) -> Result<()> {
        let (start, length) = match outline.bindings[variable as usize] {
            Binding::At(start, length) if folds == self.rules.folds => (start, length),
            _ => return self.unknown_copy(outline, variable),
        };
        let paired = self.classes.add_static(dna::PAIRED)?;
        for original in (start..start + length).rev() {
            let here = (outline.slots.len() as u32, Image::Complement);
            outline.links.try_push(Link::new((original, Image::SAME), here, true, self.unit))?;
            self.push(outline, Slot::Class(Some(paired)))?;
        }
        Ok(())
    }
}
