//! What a reader of UPPAAL's files declares through the builder.

use super::tables::{ChannelArray, ChannelId, Channels, Origin, Port};
use crate::error::{Error, Position, bail};
use crate::expression::{Array, CellId, Expr};
use crate::limits;
use crate::memory::{List, NONE, OutOfMemory, Span, boxed};
use crate::model::builder::{Builder, EdgeId, IntId, LocationId, ProcessId, check_id};
use crate::model::warning::Doubt;

/// Sets an entry of a list that ends after the last one which is set.
fn enter<T: Copy>(list: &mut List<'_, T>, at: usize, entry: T, unset: T) -> Result<(), Error> {
    list.grow_to(at + 1, unset)?;
    list[at] = entry;
    Ok(())
}

impl<'m> Builder<'m> {
    /// Gives the model UPPAAL's semantics: its processes meet on channels, and not in syncs.
    pub(crate) fn use_channels(&mut self) -> Result<(), Error> {
        self.channels()?;
        Ok(())
    }

    fn channels(&mut self) -> Result<&mut Channels<'m>, OutOfMemory> {
        let memory = self.budget();
        let channels = match self.model.channels.take() {
            Some(channels) => channels,
            None => boxed(memory, Channels::new(memory))?,
        };
        Ok(self.model.channels.insert(channels))
    }

    /// Declares an array of `size` channels, and returns the number of the first.
    pub(crate) fn channel(
        &mut self,
        name: &str,
        size: usize,
        urgent: bool,
        broadcast: bool,
    ) -> Result<u32, Error> {
        let name = self.model.names.intern(name)?;
        let channels = self.channels()?;
        let first = channels.count;
        let len = Self::check_size("channels", size, first as usize, limits::CHANNELS)?;
        let array = Array { name, first, len };
        channels.arrays.push(ChannelArray { array, urgent, broadcast })?;
        channels.count += len;
        Ok(first)
    }

    /// Says how the elements of the int, clock or channel array `name` are displayed. Each
    /// `[low:length]` in `pattern` is one dimension, and the last one runs fastest.
    pub(crate) fn shape(&mut self, name: &str, pattern: &str) -> Result<(), Error> {
        let name = self.model.names.intern(name)?;
        let pattern = self.model.names.intern(pattern)?;
        enter(&mut self.channels()?.shapes, name as usize, pattern, NONE)
    }

    /// Gives one element of an array an initial value of its own.
    pub(crate) fn start_value(&mut self, int: IntId, value: i64) -> Result<(), Error> {
        check_id("int", int.0, self.model.cells.len())?;
        let cell = CellId(int.0);
        let range = self.model.int_of(cell).range;
        let (min, max) = (range.min, range.max);
        if !(min..=max).contains(&value) {
            let name = self.model.cell_name(cell);
            bail!(
                Invalid,
                "the initial value {value} of `{name}` is not in the range [{min}, {max}]"
            );
        }
        Ok(self.channels()?.start_values.push((cell, value))?)
    }

    /// Makes `edge` send or receive on the channel at `index` in the array that starts at `first`.
    pub(crate) fn attach_channel(
        &mut self,
        edge: EdgeId,
        first: u32,
        index: Expr,
        sends: bool,
    ) -> Result<(), Error> {
        let edge = check_id("edge", edge.0, self.model.edges.len())?;
        let constant = self.tree.constant(index).and_then(|index| u32::try_from(index).ok());
        let channels = self.channels()?;
        let Ok(array) = channels.arrays.binary_search_by_key(&first, |own| own.array.first) else {
            bail!(Argument, "no array of channels starts at {first}");
        };
        let within = constant.filter(|&index| index < channels.arrays[array].array.len);
        let fixed = within.map(|index| ChannelId(first + index));
        let port = Port { array: array as u32, sends, fixed, index, code: Span::default() };
        enter(&mut channels.ports, edge, Some(port), None)
    }

    /// Gives `len` channels from `first` a priority. A greater level is a higher one.
    pub(crate) fn channel_priority(
        &mut self,
        first: u32,
        len: u32,
        level: u32,
    ) -> Result<(), Error> {
        let channels = self.channels()?;
        let Some(end) = first.checked_add(len).filter(|&end| end <= channels.count) else {
            bail!(Argument, "there are not {len} channels from {first}");
        };
        channels.channel_levels.grow_to(end as usize, None)?;
        channels.channel_levels[first as usize..end as usize].fill(Some(level));
        Ok(())
    }

    /// Sets the level of the other channels, and of the edges without one. It starts at 0.
    pub(crate) fn default_priority(&mut self, level: u32) {
        if let Some(channels) = &mut self.model.channels {
            channels.default_level = level;
        }
    }

    /// Gives `process` a priority, which decides between transitions on one level of channels.
    pub(crate) fn process_priority(&mut self, process: ProcessId, level: u32) -> Result<(), Error> {
        let process = check_id("process", process.0, self.model.processes.len())?;
        enter(&mut self.channels()?.process_levels, process, level, 0)
    }

    /// Makes `location` a branchpoint: an edge into it and one out of it are taken together.
    pub(crate) fn branchpoint(&mut self, location: LocationId) -> Result<(), Error> {
        let location = check_id("location", location.0, self.model.locations.len())?;
        enter(&mut self.channels()?.branchpoints, location, true, false)
    }

    /// Says where the file draws `location`.
    pub(crate) fn place(&mut self, location: LocationId, point: [i32; 2]) -> Result<(), Error> {
        let location = check_id("location", location.0, self.model.locations.len())?;
        enter(&mut self.channels()?.points, location, Some(point), None)
    }

    /// Says which edge of its template `edge` is a copy of, and for which `selected` values.
    pub(crate) fn edge_origin(
        &mut self,
        edge: EdgeId,
        drawn: u32,
        selected: &str,
        nails: &[[i32; 2]],
    ) -> Result<(), Error> {
        let edge = check_id("edge", edge.0, self.model.edges.len())?;
        let selected = self.model.names.intern(selected)?;
        let channels = self.channels()?;
        // The copies that one `select` makes follow each other, and share their nails.
        let previous = channels.origins.last().copied().flatten().map(|origin| origin.nails);
        let nails = match previous.filter(|&span| channels.nails.span(span) == nails) {
            Some(shared) => shared,
            None => channels.nails.extend(nails)?,
        };
        enter(&mut channels.origins, edge, Some(Origin { drawn, selected, nails }), None)
    }

    /// Keeps a query that the file has at `at`.
    pub(crate) fn save_query(&mut self, text: &str, at: Position) -> Result<(), Error> {
        let text = self.model.names.intern(text)?;
        Ok(self.channels()?.queries.push((text, at))?)
    }

    /// Warns, once for each line, that the word operators at `at` once grouped in another way.
    pub(crate) fn changed_meaning(&mut self, at: Position) -> Result<(), Error> {
        if self.channels()?.warned.find(&[at.line]).is_none() {
            let name = self.model.name;
            self.model.doubts.push((at.line, name, Doubt::ChangedMeaning))?;
            self.channels()?.warned.intern(&[at.line])?;
        }
        Ok(())
    }
}
