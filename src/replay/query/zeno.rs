//! A lasso with a Zeno run: the witness against `A[] not zeno`.
//!
//! If each turn keeps two of its steps a unit apart or more, there is none. If not, take any
//! infinite run, and from a late turn on squeeze all its time into a finite span, keeping the order
//! of the steps and making no gap longer. That breaks no upper bound, no bound of 0, and no lower
//! bound on the time since before the cycle, since those were met by then. There are no others.

use crate::error::{Error, bail};
use crate::lasso::Lasso;
use crate::replay::follower::Follower;

pub(super) fn check<'m>(follower: &mut Follower<'_, 'm>, lasso: &Lasso<'m>) -> Result<(), Error> {
    if follower.claim.wait.is_some() {
        bail!(Rejected, "the run is finite, and the query asks for an infinite one");
    }
    if lasso.ids(lasso.stem).is_empty() {
        bail!(Rejected, "step 1 of the cycle takes no edge, and to idle is not Zeno");
    }
    follower.check_run(lasso)?;
    follower.check_forever(lasso, true)?;
    follower.progress += 1;
    match lasso.forced_delay()? {
        None => Ok(()),
        obstacle => Err(follower.rejection(lasso, "each turn of the cycle takes time", obstacle)),
    }
}
