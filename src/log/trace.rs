//! Feeds a monitor from the text of a trace, as it arrives.

use super::decimal::Decimal;
use super::fields::ends_line;
use super::rows::{Rows, line_number};
use crate::error::{Error, error};
use crate::limits;
use crate::memory::{Budget, List};
use crate::monitor::instance::{Monitor, Verdict};
use crate::text::Encoding;

/// Reads a trace in pieces of any size and gives its observations to a monitor, until the verdict
/// is final. Its memory does not grow with the trace. `docs/monitor.md` has the format.
pub struct Trace<'m> {
    /// `None` until enough has been read to tell.
    encoding: Option<Encoding>,
    /// Bytes that are not decoded yet, and the same decoded.
    undecoded: List<'m, u8>,
    decoded: List<'m, u8>,
    /// The start of a line whose end has not come.
    partial: List<'m, u8>,
    /// Whether a line feed that comes next belongs to the last line's end.
    after_carriage_return: bool,
    rows: Rows<'m>,
}

impl<'m> Trace<'m> {
    /// Starts a trace for `monitor`.
    pub fn new(budget: &'m Budget<'m>, monitor: Monitor<'m>) -> Result<Self, Error> {
        Ok(Self {
            encoding: None,
            undecoded: List::new(budget),
            decoded: List::new(budget),
            partial: List::new(budget),
            after_carriage_return: false,
            rows: Rows::new(monitor)?,
        })
    }

    /// From now on, an event that the property does not know is no error. It only tells the time.
    pub fn allow_foreign_events(&mut self) {
        self.rows.allows_foreign = true;
    }

    /// How many such events were read. They count as observations, and not as events.
    pub fn foreign_events(&self) -> u64 {
        self.rows.foreign
    }

    /// The line of the first of them, and its name, cut short if it is long.
    pub fn first_foreign_event(&self) -> Option<(u64, &str)> {
        self.rows.first_foreign.as_ref().map(|(line, name)| (*line, name.as_str()))
    }

    /// Reads the next bytes. After an error, the trace cannot go on.
    pub fn feed(&mut self, bytes: &[u8]) -> Result<Verdict, Error> {
        match self.encoding {
            Some(Encoding::Utf8) => self.split(bytes)?,
            _ => self.decode(bytes, false)?,
        }
        Ok(self.rows.verdict)
    }

    /// Reads what is left when the trace has ended.
    pub fn finish(&mut self) -> Result<Verdict, Error> {
        self.decode(&[], true)?;
        if !self.partial.is_empty() {
            self.split(b"\n")?;
        }
        Ok(self.rows.verdict)
    }

    fn decode(&mut self, bytes: &[u8], last: bool) -> Result<(), Error> {
        self.undecoded.extend(bytes)?;
        // A line of plain text is no byte-order mark, and a live stream should not wait for more.
        let plain = matches!(*self.undecoded, [1..0x80, 1..0x80, ..]);
        if self.encoding.is_none() && (last || plain || self.undecoded.len() >= Encoding::PROBE) {
            let (encoding, mark) = Encoding::detect(&self.undecoded)?;
            self.encoding = Some(encoding);
            self.undecoded.drop_front(mark);
        }
        let Some(encoding) = self.encoding else { return Ok(()) };
        let mut decoded = core::mem::replace(&mut self.decoded, List::new(self.partial.memory()));
        decoded.clear();
        let whole = if last { self.undecoded.len() } else { encoding.settled(&self.undecoded) };
        match encoding {
            Encoding::Utf8 => decoded.assign(&self.undecoded)?,
            _ => encoding.transcode(&self.undecoded[..whole], &mut decoded)?,
        }
        self.undecoded.drop_front(whole);
        self.split(&decoded)?;
        self.decoded = decoded;
        Ok(())
    }

    /// Passes on the whole lines of some UTF-8, and holds the rest back.
    fn split(&mut self, mut bytes: &[u8]) -> Result<(), Error> {
        while !bytes.is_empty() && !self.rows.is_settled() {
            if core::mem::take(&mut self.after_carriage_return) {
                bytes = bytes.strip_prefix(b"\n").unwrap_or(bytes);
            }
            // A line that starts and ends within the window cannot be too long.
            let window = &bytes[..bytes.len().min(limits::TRACE_LINE_BYTES)];
            let end = if self.partial.is_empty() {
                window.iter().rposition(|&byte| ends_line(byte))
            } else {
                window.iter().position(|&byte| ends_line(byte))
            };
            let Some(end) = end else {
                self.hold(window)?;
                bytes = &bytes[window.len()..];
                continue;
            };
            if self.partial.is_empty() {
                self.rows.read(&window[..=end])?;
            } else {
                self.hold(&window[..end])?;
                self.rows.read(&self.partial)?;
                self.partial.clear();
            }
            self.after_carriage_return = bytes[end] == b'\r';
            bytes = &bytes[end + 1..];
        }
        Ok(())
    }

    /// Adds to the line whose end has not come.
    fn hold(&mut self, bytes: &[u8]) -> Result<(), Error> {
        if self.partial.len() + bytes.len() > limits::TRACE_LINE_BYTES {
            let error = error!(Limit, "a line is longer than {} bytes", limits::TRACE_LINE_BYTES);
            return Err(error.at(line_number(self.rows.lines + 1), 0));
        }
        self.partial.extend(bytes)?;
        Ok(())
    }

    /// The events that were read, up to the observation that settled the verdict.
    pub fn events(&self) -> u64 {
        self.rows.events
    }

    /// The same with the observations that only give a time.
    pub fn observations(&self) -> u64 {
        self.rows.observations()
    }

    /// The lines that were read.
    pub fn lines(&self) -> u64 {
        self.rows.lines
    }

    /// The times that fell between two ticks, and were read as that interval.
    pub fn rounded(&self) -> u64 {
        self.rows.rounded
    }

    /// See [`Monitor::deadline`].
    pub fn deadline(&mut self) -> Option<Decimal> {
        let ticks_per_unit = self.rows.monitor.property().ticks_per_unit();
        self.rows.monitor.wide_deadline().map(|ticks| Decimal { ticks, ticks_per_unit })
    }
}
