//! The truth of a formula on a lasso, straight from the definitions.

use super::deadlines::Deadlines;
use crate::error::Error;
use crate::lasso::Lasso;
use crate::memory::List;
use crate::property::formula::{Formula, Operator};
use crate::system::System;

/// The truth of each node at each position of the stem and the cycle.
struct Table<'a, 'm> {
    lasso: &'a Lasso<'m>,
    len: usize,
    cells: List<'m, bool>,
}

impl Table<'_, '_> {
    /// `position` may be on any turn.
    fn at(&self, node: usize, position: usize) -> bool {
        let (stem, cycle) = (self.lasso.stem, self.lasso.cycle_len());
        let position = position.checked_sub(stem).map_or(position, |rest| stem + rest % cycle);
        self.cells[node * self.len + position]
    }
}

pub(super) fn holds<'m>(
    formula: &mut Formula<'m>,
    system: &mut dyn System,
    lasso: &Lasso<'m>,
    deadlines: &mut Deadlines<'_, '_>,
) -> Result<bool, Error> {
    let len = lasso.stem + lasso.cycle_len();
    let cells =
        List::filled(formula.nodes.memory(), len.saturating_mul(formula.nodes.len()), false)?;
    let mut table = Table { lasso, len, cells };
    for position in 0..len {
        formula.evaluate(system, lasso.state(position))?;
        for id in 0..formula.nodes.len() {
            // A part without a value is one that `&&`, `||` or `->` did not need.
            table.cells[id * len + position] =
                !formula.nodes[id].temporal && formula.holds(id).unwrap_or(false);
        }
    }
    for (id, node) in formula.nodes.iter().enumerate().filter(|(_, node)| node.temporal) {
        let truth = |node, position| table.at(node, position);
        let met = formula.deadline(id).map(|deadline| !deadlines.is_missed(deadline, &truth));
        // Greatest fixpoints start from true. Two backward passes carry a value round the cycle.
        let greatest =
            matches!(node.operator, Operator::Always | Operator::Release | Operator::WeakUntil);
        table.cells[id * len..][..len].fill(greatest);
        for position in (0..len).rev().chain((0..len).rev()) {
            let (a, b) = (table.at(node.left, position), table.at(node.right, position));
            let later = table.at(id, position + 1);
            table.cells[id * len + position] = met.unwrap_or(match node.operator {
                Operator::Not => !a,
                Operator::And => a && b,
                Operator::Or => a || b,
                Operator::Implies => !a || b,
                Operator::Iff => a == b,
                Operator::Next => table.at(node.left, position + 1),
                Operator::Eventually => a || later,
                Operator::Always => a && later,
                Operator::Until | Operator::WeakUntil => b || a && later,
                Operator::Release => b && (a || later),
                _ => false,
            });
        }
    }
    Ok(table.at(formula.root, 0))
}
