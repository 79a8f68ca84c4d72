//! The fields of a line of a trace.

use super::decimal;

/// Splits a line at spaces, commas and semicolons, up to a `#`. Quotes and `[..]` hold a field
/// together. Empty fields are left out.
///
/// It finds the end of the line as it goes, so that each byte is looked at once.
#[derive(Clone)]
pub(super) struct Fields<'a> {
    /// The line, and any that follow it.
    text: &'a [u8],
    at: usize,
}

#[derive(Clone, Copy)]
pub(super) struct Field<'a> {
    /// Without quotes and a leading `@`.
    pub text: &'a [u8],
    /// Where it starts in the line.
    pub start: usize,
    /// Whether it had the `@`, with which a line can hold several observations.
    pub marked: bool,
}

/// What a byte does outside quotes. The first two do not end a word.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Role {
    Letter,
    Opening,
    Separator,
    LineEnd,
    Comment,
    Mark,
}

const ROLES: [Role; 256] = {
    let mut roles = [Role::Letter; 256];
    let mut byte = 0;
    while byte < roles.len() {
        roles[byte] = match byte as u8 {
            b'"' | b'\'' | b'[' => Role::Opening,
            b' ' | b'\t' | b',' | b';' | b'\x0c' | b'\x1a' => Role::Separator,
            b'\n' | b'\r' => Role::LineEnd,
            b'#' => Role::Comment,
            b'@' => Role::Mark,
            _ => Role::Letter,
        };
        byte += 1;
    }
    roles
};

fn role(byte: u8) -> Role {
    ROLES[usize::from(byte)]
}

pub(super) fn ends_line(byte: u8) -> bool {
    role(byte) == Role::LineEnd
}

/// Whether `text`, which starts with `#`, is a spreadsheet's failed cell, like `#N/A` or `#DIV/0!`.
/// To take that for a comment would lose an observation.
#[cold]
fn is_failed_cell(text: &[u8]) -> bool {
    let mut cells = text.split(|&byte| matches!(role(byte), Role::Separator | Role::LineEnd));
    let cell = cells.next().unwrap_or_default();
    let shouts = cell.len() > 2 && !cell.iter().any(u8::is_ascii_lowercase);
    shouts && matches!(cell, b"#N/A" | [.., b'!' | b'?'])
}

/// The fields of a line of the commonest shape: a whole number, one separator and a word. Gives
/// them and the text after the line. This is a shortcut, which [`Fields`] must agree with.
#[inline]
pub(super) fn plain_line(text: &[u8]) -> Option<(u64, &[u8], &[u8])> {
    let text = text.strip_prefix(b"@").unwrap_or(text);
    let (units, digits) = decimal::leading_digits(text.first_chunk::<{ decimal::SHORT_DIGITS }>()?);
    let (&separator, rest) = text[digits..].split_first()?;
    let (word, rest) = rest.split_at(rest.iter().position(|&byte| role(byte) != Role::Letter)?);
    let ([b'\n', rest @ ..] | [b'\r', b'\n', rest @ ..]) = rest else { return None };
    let is_plain = digits > 0 && role(separator) == Role::Separator && !word.is_empty();
    is_plain.then_some((units, word, rest))
}

impl<'a> Fields<'a> {
    /// The fields of the first line of `text`.
    pub fn new(text: &'a [u8]) -> Self {
        Self { text, at: 0 }
    }

    /// The text after this line.
    #[inline]
    pub fn next_lines(mut self) -> &'a [u8] {
        self.pass(|byte| !ends_line(byte));
        match &self.text[self.at..] {
            [b'\r', b'\n', rest @ ..] | [_, rest @ ..] | rest => rest,
        }
    }

    fn peek(&self) -> Role {
        self.text.get(self.at).map_or(Role::LineEnd, |&byte| role(byte))
    }

    #[inline]
    fn pass(&mut self, skipped: impl Fn(u8) -> bool) {
        while self.text.get(self.at).is_some_and(|&byte| skipped(byte)) {
            self.at += 1;
        }
    }

    /// Takes a field without quotes, whose first byte is known to belong to it.
    #[inline]
    fn word(&mut self) -> &'a [u8] {
        let from = self.at;
        self.at += 1;
        self.pass(|byte| role(byte) <= Role::Opening);
        &self.text[from..self.at]
    }

    /// Takes a field in quotes, which are dropped, or in brackets, which are kept. One that is not
    /// closed goes to the end of the line.
    fn enclosed(&mut self) -> &'a [u8] {
        let from = self.at;
        let opening = self.text[from];
        let closing = if opening == b'[' { b']' } else { opening };
        self.at += 1;
        self.pass(|byte| byte != closing && !ends_line(byte));
        let is_closed = self.peek() != Role::LineEnd;
        self.at += usize::from(is_closed);
        let quotes = usize::from(is_closed && opening != b'[');
        self.text[from + quotes..self.at - quotes].trim_ascii()
    }
}

impl<'a> Iterator for Fields<'a> {
    type Item = Field<'a>;

    #[inline(always)]
    fn next(&mut self) -> Option<Field<'a>> {
        loop {
            let start = self.at;
            match self.peek() {
                Role::LineEnd => return None,
                Role::Separator => self.at += 1,
                Role::Comment if !is_failed_cell(&self.text[start..]) => return None,
                Role::Letter | Role::Comment => {
                    return Some(Field { text: self.word(), start, marked: false });
                }
                Role::Opening => match self.enclosed() {
                    [] => {}
                    [b'@', text @ ..] => return Some(Field { text, start, marked: true }),
                    text => return Some(Field { text, start, marked: false }),
                },
                Role::Mark => {
                    self.at += 1;
                    self.pass(|byte| byte == b' ');
                    let text = match self.peek() {
                        Role::Letter | Role::Comment => self.word(),
                        Role::Opening => {
                            let text = self.enclosed();
                            text.strip_prefix(b"@").unwrap_or(text)
                        }
                        Role::Separator | Role::LineEnd | Role::Mark => &[],
                    };
                    return Some(Field { text, start, marked: true });
                }
            }
        }
    }
}

impl Field<'_> {
    /// Whether it starts as a time does.
    #[inline]
    pub fn is_numeric(&self) -> bool {
        self.marked || matches!(self.text, [b'0'..=b'9' | b'[' | b'.' | b'-' | b'+', ..])
    }

    pub fn as_str(&self) -> &str {
        self.text.utf8_chunks().next().map_or("", |chunk| chunk.valid())
    }
}
