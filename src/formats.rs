//! Reads a model in any format. Its text tells which.

use crate::error::Error;
use crate::memory::Budget;
use crate::model::{Builder, Model, Warning};
use crate::text::Text;

impl<'m> Model<'m> {
    /// Reads a model from the bytes of a file: TChecker's `.tck`, or with the feature `uppaal` also
    /// UPPAAL's `.xml`, `.xta` or `.ta`. See [`Text`] for encodings.
    pub fn parse(budget: &'m Budget<'m>, source: impl AsRef<[u8]>) -> Result<Self, Error> {
        Builder::parse(budget, source.as_ref())?.finish()
    }

    /// As [`parse`](Self::parse), and hands each of the [`warnings`](Self::warnings) to `warn`, also
    /// if an error follows them in a `.tck` file.
    pub fn parse_with_warnings(
        budget: &'m Budget<'m>,
        source: impl AsRef<[u8]>,
        warn: impl FnMut(Warning<'_>),
    ) -> Result<Self, Error> {
        let report = |builder: &Builder<'m>| builder.warnings().for_each(warn);
        Builder::read(budget, source.as_ref(), report)?.finish()
    }
}

impl<'m> Builder<'m> {
    #[inline(never)]
    pub(crate) fn parse(budget: &'m Budget<'m>, source: &[u8]) -> Result<Self, Error> {
        Self::read(budget, source, |_| ())
    }

    fn read(
        budget: &'m Budget<'m>,
        source: &[u8],
        at_end: impl FnOnce(&Self),
    ) -> Result<Self, Error> {
        let text = Text::decode(budget, source)?;
        #[cfg(feature = "uppaal")]
        if crate::uppaal::is_uppaal(text.as_str()) {
            return crate::uppaal::build(budget, text.as_str()).inspect(at_end);
        }
        crate::tck::build(budget, text.as_str(), at_end)
    }
}
