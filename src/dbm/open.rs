//! Opens a store of zones: chooses its entry type, and the kernels for this processor.

use super::bound::Entry;
use super::kernels::{Kernels, Scalar};
use super::packed::Packed;
use super::tuning;
use super::zones::{Sizing, Store, Zones};
use crate::memory::{Memory, OutOfMemory, unsize};

impl Sizing {
    /// An empty store, with the narrowest entries and the best kernels that will do.
    pub fn open<'m>(&self, memory: Memory<'m>) -> Result<Store<'m>, OutOfMemory> {
        #[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
        if self.vectors {
            #[cfg(feature = "std")]
            let level = fearless_simd::Level::new();
            #[cfg(not(feature = "std"))]
            let level = fearless_simd::Level::baseline();
            #[cfg(target_arch = "x86_64")]
            if let Some(simd) = level.as_avx2() {
                return self.open_on(memory, simd);
            } else if let Some(simd) = level.as_sse2() {
                return self.open_on(memory, simd);
            }
            #[cfg(target_arch = "aarch64")]
            if let Some(simd) = level.as_neon() {
                return self.open_on(memory, simd);
            }
        }
        #[cfg(not(any(target_arch = "x86_64", target_arch = "aarch64")))]
        let _ = self.vectors;
        self.open_with(memory, Scalar, Scalar, Scalar)
    }

    #[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
    fn open_on<'m, S>(&self, memory: Memory<'m>, simd: S) -> Result<Store<'m>, OutOfMemory>
    where
        S: fearless_simd::Simd,
    {
        use super::kernels::Vector;
        let short = Vector::<S, S::i16s>::new(simd);
        let medium = Vector::<S, S::i32s>::new(simd);
        let long = Vector::<S, S::i64s>::new(simd);
        self.open_with(memory, short, medium, long)
    }

    fn open_with<'m>(
        &self,
        memory: Memory<'m>,
        short: impl Kernels<i16> + 'm,
        medium: impl Kernels<i32> + 'm,
        long: impl Kernels<i64> + 'm,
    ) -> Result<Store<'m>, OutOfMemory> {
        match self.entry_bits() {
            16 => self.open_as(memory, short),
            32 if tuning::MEDIUM_ENTRIES => self.open_as(memory, medium),
            _ => self.open_as(memory, long),
        }
    }

    /// On its own, so that a small stack holds one store at a time.
    #[inline(never)]
    fn open_as<'m, E: Entry>(
        &self,
        memory: Memory<'m>,
        kernels: impl Kernels<E> + 'm,
    ) -> Result<Store<'m>, OutOfMemory> {
        Ok(unsize(Packed::new(memory, self, kernels)?, |zones| zones as *mut (dyn Zones + 'm)))
    }
}
