//! `nz_model`: a network or a host, and a network's names.

use core::ffi::{c_char, c_void};

use super::arguments::{Growing, array, give, refuse, write_growing};
use super::handle::{create, free, view};
use super::memory::nz_memory;
use super::status::{NZ_OK, call, fill, nz_error, nz_status};
use crate::error::{Error, error};
use crate::graph::Assignments;
use crate::memory::{Boxed, Memory, unsize};
use crate::model::{Builder, Model};
use crate::system::{AnySystem, erase};

/// What a search starts from. A program links only the kinds that it makes.
pub(super) trait Origin {
    fn system(&'static self, budget: Memory<'static>) -> Result<AnySystem<'static>, Error>;

    fn network(&self) -> Option<&Model<'static>> {
        None
    }

    fn assignments(&self) -> Assignments {
        Assignments::IMPOSSIBLE
    }
}

impl Origin for Model<'static> {
    fn assignments(&self) -> Assignments {
        Assignments::POSSIBLE
    }

    fn system(&'static self, budget: Memory<'static>) -> Result<AnySystem<'static>, Error> {
        Ok(erase(budget, Model::system(self, budget)?)?)
    }

    fn network(&self) -> Option<&Model<'static>> {
        Some(self)
    }
}

/// A network of timed automata, or a host's successor function. It does not change.
pub struct nz_model {
    pub(super) origin: Boxed<'static, dyn Origin>,
}

impl nz_model {
    pub(super) fn new(origin: Boxed<'static, impl Origin + 'static>) -> Self {
        Self { origin: unsize(origin, |origin| origin as *mut dyn Origin) }
    }
}

pub(super) unsafe fn network<'a>(
    model: *const nz_model,
    name: &str,
) -> Result<&'a Model<'static>, Error> {
    view(model, name)?.origin.network().ok_or_else(|| refuse(name, "is a host, not a network"))
}

/// A name in a model, valid until the model is freed. It does not end in a zero byte.
#[repr(C)]
pub struct nz_name {
    /// Its bytes.
    pub text: *const c_char,
    /// How many there are.
    pub length: usize,
}

impl nz_name {
    pub(super) fn of(text: &str) -> Self {
        Self { text: text.as_ptr().cast(), length: text.len() }
    }
}

/// An edge of a network.
#[repr(C)]
pub struct nz_edge {
    /// The sizeof this struct.
    pub size: usize,
    /// Its process.
    pub process: nz_name,
    /// The location that it leaves.
    pub source: nz_name,
    /// The location that it enters.
    pub target: nz_name,
    /// Its event.
    pub event: nz_name,
    /// The line of its declaration, or 0 if it was built.
    pub line: usize,
}

// SAFETY: its fields are integers and raw pointers.
unsafe impl Growing for nz_edge {
    const FIRST: (usize, usize) = (10, 0);
}

/// Reads a model from the `length` bytes of a .tck file, or of UPPAAL's .xml, .xta or .ta.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nz_model_parse(
    memory: *const nz_memory,
    text: *const c_char,
    length: usize,
    out: *mut *mut nz_model,
    error: *mut nz_error,
) -> nz_status {
    call(error, || {
        create(memory, out, |_, budget| {
            let builder = Builder::parse(budget, array(text.cast(), length, "text")?)?;
            builder.finish_in_place().map(nz_model::new)
        })
    })
}

/// Puts the line and the message of the parser's warning number `index` in `out`, or returns
/// false if there is none.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nz_model_warning(
    model: *const nz_model,
    index: usize,
    out: *mut nz_error,
) -> bool {
    let warning = network(model, "model").ok().and_then(|model| model.warnings().nth(index));
    let warning = warning.map(|warning| error!(Invalid, "{warning}").at(warning.line(), 0));
    fill(out, NZ_OK, warning.as_ref());
    warning.is_some()
}

/// Describes the edge with the number that a witness or the builder gave.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nz_model_edge(
    model: *const nz_model,
    edge: u64,
    out: *mut nz_edge,
    error: *mut nz_error,
) -> nz_status {
    call(error, || {
        let edge =
            network(model, "model")?.edge(edge).ok_or_else(|| refuse("edge", "is out of range"))?;
        let [process, source, target, event] =
            [edge.source.process_name, edge.source.name, edge.target.name, edge.event]
                .map(nz_name::of);
        write_growing(
            out,
            nz_edge { size: 0, process, source, target, event, line: edge.line as usize },
        )
    })
}

/// The location of a process in a state of a witness. Processes count from 0.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nz_model_location(
    model: *const nz_model,
    state: *const c_void,
    state_size: usize,
    process: usize,
    out: *mut nz_name,
    error: *mut nz_error,
) -> nz_status {
    call(error, || {
        let (model, state) = network_state(model, state, state_size)?;
        let location = model.state_locations(state).nth(process).map(|at| nz_name::of(at.name));
        give(out, || location.ok_or_else(|| refuse("process", "is out of range")))
    })
}

/// The value of an int in a state of a witness. Ints count from 0, each array element on its own.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nz_model_int(
    model: *const nz_model,
    state: *const c_void,
    state_size: usize,
    index: usize,
    out: *mut i64,
    error: *mut nz_error,
) -> nz_status {
    call(error, || {
        let (model, state) = network_state(model, state, state_size)?;
        let value = model.state_ints(state).nth(index).map(|(_, value)| value);
        give(out, || value.ok_or_else(|| refuse("index", "is out of range")))
    })
}

pub(super) unsafe fn network_state<'a>(
    model: *const nz_model,
    state: *const c_void,
    size: usize,
) -> Result<(&'a Model<'static>, &'a [u8]), Error> {
    let model = network(model, "model")?;
    if size < model.discrete_size() {
        return Err(refuse("state", "is too short for this model"));
    }
    Ok((model, array(state.cast(), size, "state")?))
}

/// Frees the handle.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nz_model_free(model: *mut nz_model) {
    free(model);
}
