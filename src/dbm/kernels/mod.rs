//! The inner loops of zone operations, in a scalar and a vector version.

mod contract;
mod scalar;
#[cfg(all(test, any(target_arch = "x86_64", target_arch = "aarch64")))]
mod tests;
#[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
mod vector;

pub(super) use contract::Kernels;
pub(super) use scalar::Scalar;
#[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
pub(super) use vector::Vector;
