//! The account of one unit of work, by which the searches take turns.

/// The costs are those of [`tuning`](super::tuning). They depend on the graph alone.
#[derive(Default)]
pub(crate) struct Meter {
    /// What this unit has cost so far.
    cost: u32,
    /// The enabled transitions that this unit has followed to discover nodes.
    pub followed: u32,
    /// What asking the system has cost. A unit that is tried again does not ask again, so this is
    /// kept until one succeeds.
    asking_cost: u32,
}

impl Meter {
    /// Begins a unit, or a new try of one, which costs `cost` in any case.
    #[inline(always)]
    pub fn begin(&mut self, cost: u32) {
        self.cost = cost;
        self.followed = 0;
    }

    /// Outside a search nothing reads the account, so it may wrap.
    #[inline(always)]
    pub fn charge(&mut self, cost: u32) {
        self.cost = self.cost.wrapping_add(cost);
    }

    pub fn charge_asking(&mut self, cost: u32) {
        self.asking_cost = self.asking_cost.saturating_add(cost);
    }

    /// Ends a unit that has succeeded, and returns all that it cost.
    #[inline(always)]
    pub fn end(&mut self) -> u64 {
        u64::from(self.cost) + u64::from(core::mem::take(&mut self.asking_cost))
    }
}
