//! What differs between a hosted build and one for a small device.
//!
//! A target without an operating system is taken to be short of flash and of memory, and to check
//! small models. It leaves out code that only makes large checks faster. No verdict depends on it.

/// Whether size matters more than speed.
pub(crate) const SMALL_DEVICE: bool = cfg!(target_os = "none");

/// Inlines a function at each of its calls, except on a small device, which keeps one copy.
macro_rules! inline_unless_small {
    ($($function:tt)*) => {
        #[cfg_attr(not(target_os = "none"), inline(always))]
        $($function)*
    };
}
pub(crate) use inline_unless_small;
