//! Finds out how much of a UTF-8 text is ASCII, and so can be searched as bytes.

use crate::vector::{Kernel, Vector};

const PART: usize = 1024;
const STEP: usize = 16;

/// The length of the ASCII at the start of a text.
pub(super) struct AsciiLength<'a>(pub(super) &'a [u8]);

impl Kernel for AsciiLength<'_> {
    type Output = usize;

    #[cfg_attr(optimised, inline(always))]
    fn run<V: Vector>(self, vector: V) -> usize {
        // Large parts are checked with vectors, and the part that fails in smaller and smaller steps.
        let whole = PART * self.0.chunks(PART).take_while(|part| is_ascii(vector, part)).count();
        let rest = self.0.get(whole..).unwrap_or_default();
        let steps = STEP * rest.chunks_exact(STEP).take_while(|step| step.is_ascii()).count();
        self.0.len() - rest.len()
            + steps
            + rest[steps..].iter().take_while(|byte| byte.is_ascii()).count()
    }
}

#[cfg_attr(optimised, inline(always))]
pub(crate) fn is_ascii<V: Vector>(vector: V, text: &[u8]) -> bool {
    if text.len() < V::BYTES {
        return text.is_ascii();
    }
    vector.enter(
        #[cfg_attr(optimised, inline(always))]
        move || {
            let mut all = [vector.load(&text[text.len() - V::BYTES..]); 4];
            let mut groups = text.chunks_exact(4 * V::BYTES);
            for group in &mut groups {
                for (index, all) in all.iter_mut().enumerate() {
                    *all = vector.or(*all, vector.load(&group[index * V::BYTES..]));
                }
            }
            let mut all = vector.or(vector.or(all[0], all[1]), vector.or(all[2], all[3]));
            for bytes in groups.remainder().chunks_exact(V::BYTES) {
                all = vector.or(all, vector.load(bytes));
            }
            let tops = vector.and(all, vector.splat::<1>(0x80));
            vector.equal::<8>(tops, vector.zero()).count_ones() as usize == V::BYTES / 8
        },
    )
}
