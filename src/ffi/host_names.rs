//! `nz_host_names`: what queries need to know of a host besides its callbacks.
//!
//! This is apart from `nz_host`, so that a host which asks no query links none of it.

use core::ffi::c_char;

use super::arguments::{Growing, array, read_growing, refuse, string};
use super::handle::create;
use super::host::{Caller, Host, nz_host};
use super::memory::nz_memory;
use super::model::{Origin, nz_model};
use super::status::{call, nz_error, nz_status};
use crate::error::Error;
use crate::memory::{List, Memory, Span, boxed};
use crate::system::{AnySystem, Atom, ClockBounds, StateInfo, System, Transitions, erase};

/// The name of a clock, or of an array of clocks.
#[repr(C)]
pub struct nz_clock_array {
    /// The name.
    pub name: *const c_char,
    /// 1 for a clock, or the length of the array.
    pub length: usize,
}

/// The values that an int of a host can have, or each element of an array.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct nz_range {
    /// Its place among the host's atoms.
    pub atom: usize,
    /// The least value.
    pub low: i64,
    /// The greatest value.
    pub high: i64,
}

/// What lets a query speak of a host's clocks.
#[repr(C)]
pub struct nz_host_names {
    /// The sizeof this struct.
    pub size: usize,
    /// The names of the clocks, in order from clock 0. The last clocks may go without.
    pub clocks: *const nz_clock_array,
    /// How many entries that has.
    pub clock_count: usize,
    /// The ranges of the ints that a query compares a clock with. Others need none.
    pub ranges: *const nz_range,
    /// How many there are.
    pub range_count: usize,
}

// SAFETY: its fields are integers and raw pointers.
unsafe impl Growing for nz_host_names {
    const FIRST: (usize, usize) = (5, 0);
}

/// A host, and an `nz_host_names` with its arrays copied.
struct NamedHost {
    host: Host,
    clocks: List<'static, (Span, usize)>,
    names: List<'static, u8>,
    ranges: List<'static, nz_range>,
}

struct NamedCaller {
    caller: Caller,
    named: &'static NamedHost,
}

impl Origin for NamedHost {
    fn system(&'static self, budget: Memory<'static>) -> Result<AnySystem<'static>, Error> {
        Ok(erase(budget, NamedCaller { caller: self.host.caller(budget)?, named: self })?)
    }
}

impl System for NamedCaller {
    fn clocks(&self) -> usize {
        self.caller.clocks()
    }

    fn state_size(&self) -> usize {
        self.caller.state_size()
    }

    fn bounds(&self, clock: usize) -> ClockBounds {
        self.caller.bounds(clock)
    }

    fn initial(&mut self, out: &mut Transitions<'_>) -> Result<(), Error> {
        self.caller.initial(out)
    }

    fn transitions(&mut self, state: &[u8], out: &mut Transitions<'_>) -> Result<(), Error> {
        self.caller.transitions(state, out)
    }

    fn describe(&mut self, state: &[u8], out: &mut StateInfo<'_>) -> Result<(), Error> {
        self.caller.describe(state, out)
    }

    fn atom(&self, index: usize) -> Option<Atom<'_>> {
        self.caller.atom(index)
    }

    fn value(&mut self, state: &[u8], index: usize, element: usize) -> Result<i64, Error> {
        self.caller.value(state, index, element)
    }

    fn clock_array(&self, index: usize) -> Option<(&str, usize)> {
        let &(name, length) = self.named.clocks.get(index)?;
        Some((core::str::from_utf8(self.named.names.span(name)).ok()?, length))
    }

    fn range(&self, atom: usize) -> Option<(i64, i64)> {
        let range = self.named.ranges.iter().find(|range| range.atom == atom)?;
        Some((range.low, range.high))
    }
}

/// As `nz_model_from_host`, for a host whose clocks queries can name. `names` and its arrays are
/// copied.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nz_model_from_named_host(
    memory: *const nz_memory,
    host: *const nz_host,
    names: *const nz_host_names,
    out: *mut *mut nz_model,
    error: *mut nz_error,
) -> nz_status {
    call(error, || {
        create(memory, out, |_, budget| {
            let (callbacks, given) = (read_growing(host, "host")?, read_growing(names, "names")?);
            let (atom_count, mut unnamed) = (callbacks.atom_count, callbacks.clocks);
            let mut named = NamedHost {
                host: Host::copy(budget, callbacks)?,
                clocks: List::new(budget),
                names: List::new(budget),
                ranges: List::new(budget),
            };
            for clock in array(given.clocks, given.clock_count, "clocks")? {
                if !(1..=unnamed).contains(&clock.length) {
                    return Err(refuse(
                        "clocks",
                        "has an empty array, or more clocks than the host",
                    ));
                }
                unnamed -= clock.length;
                let name = named.names.extend(string(clock.name, "clocks")?.as_bytes())?;
                named.clocks.push((name, clock.length))?;
            }
            for &range in array(given.ranges, given.range_count, "ranges")? {
                if range.atom >= atom_count || range.low > range.high {
                    return Err(refuse("ranges", "has one that is empty, or of no atom"));
                }
                named.ranges.push(range)?;
            }
            Ok(nz_model::new(boxed(budget, named)?))
        })
    })
}
