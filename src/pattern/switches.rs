//! Forces stages of the filter on or off, for tests and measurements.

use std::sync::Arc;

/// The variable that stands in for [`Options::stages`](crate::Options::stages).
const VARIABLE: &str = "VARMATCH_STAGES";

/// Names with commas between them. A name forces a stage on, and with `-` in front off. `-all` turns off those that
/// are not named.
#[derive(Clone, Debug, Default)]
pub(crate) struct Switches(Option<Arc<str>>);

impl Switches {
    pub(crate) const NONE: Self = Self(None);

    pub(crate) fn new(list: &str) -> Self {
        Self(Some(list.into()))
    }

    /// These, or if none have been given, the environment's.
    pub(crate) fn or_environment(&self) -> Self {
        Self(self.0.clone().or_else(|| std::env::var(VARIABLE).ok().map(Arc::from)))
    }

    fn names(&self) -> impl Iterator<Item = &str> {
        self.0.iter().flat_map(|list| list.split(',')).map(str::trim)
    }

    pub(crate) fn is_on(&self, name: &str) -> bool {
        self.names().any(|listed| listed == name)
    }

    pub(crate) fn is_off(&self, name: &str) -> bool {
        let mut off = self.names().filter_map(|listed| listed.strip_prefix('-'));
        !self.is_on(name) && off.any(|listed| listed == name || listed == "all")
    }
}
