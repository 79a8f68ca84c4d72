//! `nz_builder`: a network, declared piece by piece.

use core::ffi::c_char;

use super::arguments::{array, comparison, flags, give, nz_comparison, one, refuse, string};
use super::handle::{Exclusive, create, free, memory_of, view};
use super::memory::nz_memory;
use super::model::nz_model;
use super::status::{call, nz_error, nz_status};
use crate::error::Error;
use crate::memory::List;
use crate::model::{
    Action, Builder, ClockId, Condition, EdgeId, EventId, IntId, LocationId, ProcessId, SyncMember,
};

/// A network under construction. Clocks, ints, processes, events, locations and edges each count
/// from 0 in the order of their declaration. A call that fails leaves the builder as it was.
pub struct nz_builder {
    /// `None` once it is finished.
    builder: Exclusive<Option<Builder<'static>>>,
}

/// A location flag: a run may start here. Each process needs such a location.
pub const NZ_INITIAL: u32 = 1;
/// A location flag: time does not pass here.
pub const NZ_URGENT: u32 = 2;
/// A location flag: urgent, and the next transition involves a process in such a location.
pub const NZ_COMMITTED: u32 = 4;

/// A kind of condition: the clock `left` is compared.
pub const NZ_CLOCK: u32 = 0;
/// A kind of condition: the clock `left` less the clock `right` is compared.
pub const NZ_DIFFERENCE: u32 = 1;
/// A kind of condition: the int `left` is compared.
pub const NZ_INT: u32 = 2;

/// One conjunct of a guard or an invariant.
#[repr(C)]
pub struct nz_condition {
    /// `NZ_CLOCK`, `NZ_DIFFERENCE` or `NZ_INT`.
    pub kind: u32,
    /// A clock or an int.
    pub left: u32,
    /// For a difference, the clock that is subtracted.
    pub right: u32,
    /// How it is compared.
    pub comparison: nz_comparison,
    /// What it is compared with.
    pub value: i64,
}

/// A kind of action: the clock `target` becomes `value`. A reset has the value 0.
pub const NZ_SET_CLOCK: u32 = 0;
/// A kind of action: the clock `target` becomes the clock `source` plus `value`.
pub const NZ_COPY_CLOCK: u32 = 1;
/// A kind of action: the int `target` becomes `value`.
pub const NZ_SET_INT: u32 = 2;
/// A kind of action: the int `target` becomes the int `source` plus `value`.
pub const NZ_COPY_INT: u32 = 3;

/// One statement of an edge.
#[repr(C)]
pub struct nz_action {
    /// `NZ_SET_CLOCK`, `NZ_COPY_CLOCK`, `NZ_SET_INT` or `NZ_COPY_INT`.
    pub kind: u32,
    /// What is set.
    pub target: u32,
    /// What is copied.
    pub source: u32,
    /// The constant.
    pub value: i64,
}

/// What one process does in a sync.
#[repr(C)]
pub struct nz_sync_member {
    /// The process.
    pub process: u32,
    /// The event of its edges that take part.
    pub event: u32,
    /// If not 0, it takes part if it has such an edge, and does not block the sync otherwise.
    pub weak: u32,
}

fn finished() -> Error {
    refuse("builder", "is finished")
}

type Change<'a> = &'a dyn Fn(&mut Builder<'static>) -> Result<(), Error>;

/// Runs the body of a call that changes the builder. All such calls share this code.
#[inline(never)]
unsafe fn change(builder: *mut nz_builder, error: *mut nz_error, change: Change<'_>) -> nz_status {
    call(error, || {
        view(builder, "builder")?.builder.with(|own| change(own.as_mut().ok_or_else(finished)?))
    })
}

unsafe fn condition(pointer: *const nz_condition) -> Result<Condition, Error> {
    let &nz_condition { kind, left, right, comparison: how, value } = one(pointer, "condition")?;
    let how = comparison(how)?;
    Ok(match kind {
        NZ_CLOCK => Condition::Clock(ClockId(left), how, value),
        NZ_DIFFERENCE => Condition::Difference(ClockId(left), ClockId(right), how, value),
        NZ_INT => Condition::Int(IntId(left), how, value),
        _ => return Err(refuse("kind", "is out of range")),
    })
}

/// Starts an empty network. A name may be any string that is not empty, but text and formulas can
/// only refer to those that a model file could declare.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nz_builder_new(
    memory: *const nz_memory,
    name: *const c_char,
    out: *mut *mut nz_builder,
    error: *mut nz_error,
) -> nz_status {
    call(error, || {
        create(memory, out, |_, budget| {
            let builder = Builder::new(budget, string(name, "name")?)?;
            Ok(nz_builder { builder: Exclusive::new(Some(builder)) })
        })
    })
}

/// Declares an array of `size` clocks, and gives the number of the first.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nz_builder_clock(
    builder: *mut nz_builder,
    name: *const c_char,
    size: usize,
    out: *mut u32,
    error: *mut nz_error,
) -> nz_status {
    change(builder, error, &|builder| {
        give(out, || Ok(builder.clock(string(name, "name")?, size)?.0))
    })
}

/// Declares an array of `size` ints from `min` to `max`, and gives the number of the first.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nz_builder_int(
    builder: *mut nz_builder,
    name: *const c_char,
    size: usize,
    min: i64,
    max: i64,
    initial: i64,
    out: *mut u32,
    error: *mut nz_error,
) -> nz_status {
    change(builder, error, &|builder| {
        give(out, || Ok(builder.int(string(name, "name")?, size, (min, max), initial)?.0))
    })
}

/// Declares a process.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nz_builder_process(
    builder: *mut nz_builder,
    name: *const c_char,
    out: *mut u32,
    error: *mut nz_error,
) -> nz_status {
    change(builder, error, &|builder| give(out, || Ok(builder.process(string(name, "name")?)?.0)))
}

/// Declares an event.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nz_builder_event(
    builder: *mut nz_builder,
    name: *const c_char,
    out: *mut u32,
    error: *mut nz_error,
) -> nz_status {
    change(builder, error, &|builder| give(out, || Ok(builder.event(string(name, "name")?)?.0)))
}

/// Declares a location of `process`, with any of `NZ_INITIAL`, `NZ_URGENT` and `NZ_COMMITTED`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nz_builder_location(
    builder: *mut nz_builder,
    process: u32,
    name: *const c_char,
    location_flags: u32,
    out: *mut u32,
    error: *mut nz_error,
) -> nz_status {
    change(builder, error, &|builder| {
        let has = flags(location_flags, NZ_INITIAL | NZ_URGENT | NZ_COMMITTED)?;
        give(out, || {
            let location = builder.location(ProcessId(process), string(name, "name")?)?;
            has(NZ_INITIAL).then(|| builder.initial(location)).transpose()?;
            has(NZ_URGENT).then(|| builder.urgent(location)).transpose()?;
            has(NZ_COMMITTED).then(|| builder.committed(location)).transpose()?;
            Ok(location.0)
        })
    })
}

/// Gives a location a label.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nz_builder_label(
    builder: *mut nz_builder,
    location: u32,
    label: *const c_char,
    error: *mut nz_error,
) -> nz_status {
    change(builder, error, &|builder| builder.label(LocationId(location), string(label, "label")?))
}

/// Declares an edge between two locations of one process.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nz_builder_edge(
    builder: *mut nz_builder,
    source: u32,
    target: u32,
    event: u32,
    out: *mut u32,
    error: *mut nz_error,
) -> nz_status {
    change(builder, error, &|builder| {
        give(out, || Ok(builder.edge(LocationId(source), LocationId(target), EventId(event))?.0))
    })
}

/// Declares a sync of two or more processes. Statements run in the order of `members`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nz_builder_sync(
    builder: *mut nz_builder,
    members: *const nz_sync_member,
    count: usize,
    error: *mut nz_error,
) -> nz_status {
    change(builder, error, &|builder| {
        let mut own = List::new(builder.budget());
        for &nz_sync_member { process, event, weak } in array(members, count, "members")? {
            own.push(SyncMember {
                process: ProcessId(process),
                event: EventId(event),
                weak: weak != 0,
            })?;
        }
        builder.sync(&own)
    })
}

/// Adds a conjunct to the invariant of a location.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nz_builder_invariant(
    builder: *mut nz_builder,
    location: u32,
    conjunct: *const nz_condition,
    error: *mut nz_error,
) -> nz_status {
    change(builder, error, &|builder| builder.invariant(LocationId(location), condition(conjunct)?))
}

/// Adds a conjunct to the guard of an edge.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nz_builder_guard(
    builder: *mut nz_builder,
    edge: u32,
    conjunct: *const nz_condition,
    error: *mut nz_error,
) -> nz_status {
    change(builder, error, &|builder| builder.guard(EdgeId(edge), condition(conjunct)?))
}

/// Adds a statement to an edge, after those it has.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nz_builder_action(
    builder: *mut nz_builder,
    edge: u32,
    action: *const nz_action,
    error: *mut nz_error,
) -> nz_status {
    change(builder, error, &|builder| {
        let &nz_action { kind, target, source, value } = one(action, "action")?;
        let action = match kind {
            NZ_SET_CLOCK => Action::SetClock(ClockId(target), value),
            NZ_COPY_CLOCK => Action::CopyClock(ClockId(target), ClockId(source), value),
            NZ_SET_INT => Action::SetInt(IntId(target), value),
            NZ_COPY_INT => Action::CopyInt(IntId(target), IntId(source), value),
            _ => return Err(refuse("kind", "is out of range")),
        };
        builder.action(EdgeId(edge), action)
    })
}

/// Adds a .tck expression, such as "x <= 5", to the invariant of a location.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nz_builder_invariant_text(
    builder: *mut nz_builder,
    location: u32,
    text: *const c_char,
    error: *mut nz_error,
) -> nz_status {
    change(builder, error, &|builder| {
        builder.invariant_text(LocationId(location), string(text, "text")?)
    })
}

/// Adds a .tck expression to the guard of an edge.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nz_builder_guard_text(
    builder: *mut nz_builder,
    edge: u32,
    text: *const c_char,
    error: *mut nz_error,
) -> nz_status {
    change(builder, error, &|builder| builder.guard_text(EdgeId(edge), string(text, "text")?))
}

/// Adds .tck statements, such as "x = 0; n = n + 1", to an edge.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nz_builder_action_text(
    builder: *mut nz_builder,
    edge: u32,
    text: *const c_char,
    error: *mut nz_error,
) -> nz_status {
    change(builder, error, &|builder| builder.action_text(EdgeId(edge), string(text, "text")?))
}

/// Checks the network and makes it a model, on the builder's memory. Whether or not that works,
/// the builder is only good for `nz_builder_free` afterwards.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nz_builder_finish(
    builder: *mut nz_builder,
    out: *mut *mut nz_model,
    error: *mut nz_error,
) -> nz_status {
    call(error, || {
        create(memory_of(builder), out, |_, _| {
            let own =
                view(builder, "builder")?.builder.with(|own| own.take().ok_or_else(finished))?;
            own.finish_in_place().map(nz_model::new)
        })
    })
}

/// Frees the handle.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nz_builder_free(builder: *mut nz_builder) {
    free(builder);
}
