//! What a misspelt name was meant to be.

/// Longer names are compared by their beginning.
pub(crate) const COMPARED: usize = 63;

/// A name is close to another if at most one character in this many must change.
const CHARACTERS_PER_EDIT: usize = 3;

/// The characters to insert, drop, replace or swap with their neighbour to turn one text into the
/// other, case aside.
fn distance(a: &[u8], b: &[u8]) -> usize {
    let same = |i: usize, j: usize| a[i].eq_ignore_ascii_case(&b[j]);
    // Row `i` has the distances from the first `i` characters of `a`. Three rows take turns.
    let mut rows = [[0_u8; COMPARED + 1]; 3];
    for i in 0..=a.len() {
        for j in 0..=b.len() {
            let mut least = (i + j) as u8;
            if i > 0 && j > 0 {
                let replaced = rows[(i - 1) % 3][j - 1] + u8::from(!same(i - 1, j - 1));
                least = replaced.min(rows[(i - 1) % 3][j] + 1).min(rows[i % 3][j - 1] + 1);
            }
            if i > 1 && j > 1 && same(i - 1, j - 2) && same(i - 2, j - 1) {
                least = least.min(rows[(i - 2) % 3][j - 2] + 1);
            }
            rows[i % 3][j] = least;
        }
    }
    rows[a.len() % 3][b.len()].into()
}

/// The edits between two names, if they are few enough for one to be a slip for the other.
pub(crate) fn closeness(written: &str, known: &str) -> Option<usize> {
    let [a, b] = [written, known].map(|text| &text.as_bytes()[..text.len().min(COMPARED)]);
    Some(distance(a, b)).filter(|edits| edits * CHARACTERS_PER_EDIT <= a.len().max(b.len()))
}

/// The nearest of the `known` names, if it is close.
pub(crate) fn suggestion<'a>(
    written: &str,
    known: &mut dyn Iterator<Item = &'a str>,
) -> Option<&'a str> {
    let close = known.filter_map(|name| Some((closeness(written, name)?, name)));
    close.min_by_key(|&(edits, _)| edits).map(|(_, name)| name)
}
