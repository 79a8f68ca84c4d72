//! Finding a system's atoms by name, and the nearest name when there is none.

use core::fmt::Write;

use crate::error::{Error, Quoted, error};
use crate::system::{Atom, System};
use crate::text::{COMPARED, closeness};

/// Words of UPPAAL's queries.
const FOREIGN: [(&str, &str); 3] = [
    ("not", "write `!`"),
    ("A", "leave it out: a formula is about all runs"),
    ("E", "check the negation: a formula is about all runs"),
];

pub(super) fn atoms(system: &dyn System) -> impl Iterator<Item = (usize, Atom<'_>)> {
    (0..).map_while(|index| Some((index, system.atom(index)?)))
}

pub(super) fn is_named(atom: Atom<'_>, name: &str) -> bool {
    match atom {
        Atom::Label(own) | Atom::Int(own, _) => own == name,
        Atom::Location(process, location) => {
            name.strip_prefix(process).and_then(|rest| rest.strip_prefix('.')) == Some(location)
        }
    }
}

/// The atom for which `name` may be a slip.
#[cold]
pub(super) fn nearest_atom(system: &dyn System, name: &str) -> Option<heapless::String<COMPARED>> {
    let close = atoms(system).filter_map(|(_, atom)| {
        let mut text = heapless::String::<COMPARED>::new();
        // A name that does not fit is left out.
        match atom {
            Atom::Label(own) | Atom::Int(own, _) => text.write_str(own).ok()?,
            Atom::Location(process, location) => write!(text, "{process}.{location}").ok()?,
        }
        // A location without its process is as near as a typing error.
        let bare = matches!(atom, Atom::Location(_, location) if location == name);
        Some((if bare { 1 } else { closeness(name, &text)? }, text))
    });
    close.min_by_key(|&(edits, _)| edits).map(|(_, text)| text)
}

#[cold]
pub(super) fn unknown_name(system: &dyn System, name: &str) -> Error {
    let mut error = error!(Invalid, "{} is no label, location or int", Quoted(name));
    let foreign = FOREIGN.iter().find(|(word, _)| *word == name);
    match (foreign, nearest_atom(system, name)) {
        (Some((_, advice)), _) => error.append(format_args!("; {advice}")),
        (_, Some(nearest)) => error.append(format_args!("; did you mean {}?", Quoted(&nearest))),
        _ => error.append(format_args!(", and a formula cannot read clocks")),
    }
    error
}

#[cold]
pub(super) fn unknown_label(system: &dyn System, name: &str) -> Error {
    if atoms(system).any(|(_, atom)| is_named(atom, name)) {
        return error!(
            Invalid,
            "{} is no label; only a formula can read locations and ints",
            Quoted(name)
        );
    }
    let mut error = error!(Invalid, "no location has the label {}; the labels are:", Quoted(name));
    let mut separator = " ";
    for (_, atom) in atoms(system) {
        if let Atom::Label(label) = atom {
            error.append(format_args!("{separator}{label}"));
            separator = ", ";
        }
    }
    if separator == " " {
        error.append(format_args!(" none"));
    }
    error
}
