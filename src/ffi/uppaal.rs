//! What a model from a UPPAAL file has besides: saved queries, channels and selected values.

use core::ffi::{c_char, c_void};
use core::fmt::{self, Write};
use core::ptr::NonNull;

use super::arguments::{Growing, checked, give, refuse, write_growing};
use super::memory::{MemoryUser, nz_memory};
use super::model::{network, network_state, nz_model, nz_name};
use super::query::{create_query, nz_query};
use super::search::nz_options;
use super::status::{call, nz_error, nz_status};
use crate::error::Error;
use crate::model::{EdgeId, Model, SavedQuery};

/// A query in the file of a model. A library without the Cargo feature `uppaal` reads no such
/// file, and has none of the calls from here to `nz_model_channel`.
#[repr(C)]
pub struct nz_saved_query {
    /// The sizeof this struct.
    pub size: usize,
    /// Its text, without the escapes of XML.
    pub text: nz_name,
    /// The line of its first character in the file, from 1.
    pub line: usize,
    /// The column of that character, from 1.
    pub column: usize,
}

// SAFETY: its fields are integers and raw pointers.
unsafe impl Growing for nz_saved_query {
    const FIRST: (usize, usize) = (5, 0);
}

unsafe fn saved<'a>(model: *const nz_model, index: usize) -> Result<SavedQuery<'a>, Error> {
    network(model, "model")?.queries().nth(index).ok_or_else(|| refuse("index", "is out of range"))
}

fn edge_id(model: &Model<'_>, edge: u64) -> Result<EdgeId, Error> {
    model.edge(edge).map(|edge| edge.id).ok_or_else(|| refuse("edge", "is out of range"))
}

/// The caller's array of bytes. It counts what does not fit too.
struct Buffer {
    start: NonNull<c_char>,
    capacity: usize,
    length: usize,
}

impl Write for Buffer {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        for byte in text.bytes() {
            if self.length < self.capacity {
                // SAFETY: the caller's array has `capacity` items.
                unsafe { self.start.cast::<u8>().add(self.length).write(byte) };
            }
            self.length += 1;
        }
        Ok(())
    }
}

/// How many queries the model's file has.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nz_model_query_count(
    model: *const nz_model,
    out: *mut usize,
    error: *mut nz_error,
) -> nz_status {
    call(error, || give(out, || Ok(network(model, "model")?.queries().count())))
}

/// Describes the query at `index` in the model's file.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nz_model_query(
    model: *const nz_model,
    index: usize,
    out: *mut nz_saved_query,
    error: *mut nz_error,
) -> nz_status {
    call(error, || {
        let query = saved(model, index)?;
        let (line, column) = (query.line as usize, query.column as usize);
        write_growing(out, nz_saved_query { size: 0, text: nz_name::of(query.text), line, column })
    })
}

/// As `nz_query_new`, for the query at `index` in the model's file. The place of an error in it is
/// one in its text.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nz_query_saved(
    memory: *const nz_memory,
    model: *const nz_model,
    index: usize,
    options: *const nz_options,
    out: *mut *mut nz_query,
    error: *mut nz_error,
) -> nz_status {
    call(error, || create_query(memory, model, || Ok(saved(model, index)?.text), options, out))
}

/// The values that `select` gave this copy of an edge, as `i=2, j=0`; empty if it has none.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nz_model_selected(
    model: *const nz_model,
    edge: u64,
    out: *mut nz_name,
    error: *mut nz_error,
) -> nz_status {
    call(error, || {
        let model = network(model, "model")?;
        give(out, || Ok(nz_name::of(model.selected(edge_id(model, edge)?))))
    })
}

/// The channel that an edge of a step uses in the step's source state, as `go[2]`. Writes at most
/// `capacity` bytes and no zero byte, and gives how many there are; 0 if the edge has no channel.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nz_model_channel(
    memory: *const nz_memory,
    model: *const nz_model,
    edge: u64,
    state: *const c_void,
    state_size: usize,
    name: *mut c_char,
    capacity: usize,
    out: *mut usize,
    error: *mut nz_error,
) -> nz_status {
    call(error, || {
        let memory = MemoryUser::share(memory)?;
        let (model, state) = network_state(model, state, state_size)?;
        let mut buffer = Buffer { start: checked(name, capacity, "name")?, capacity, length: 0 };
        give(out, || {
            edge_id(model, edge)?;
            if let Some(channel) = model.find_channel(memory.budget(), edge, state)? {
                let _cannot_fail = write!(buffer, "{channel}");
            }
            Ok(buffer.length)
        })
    })
}
