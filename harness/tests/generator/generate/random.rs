//! Seeded choices, by SplitMix64, so that a seed means the same program on every machine.

pub struct Random {
    state: u64,
    /// Decides which rules this program favours.
    taste: u64,
}

impl Random {
    pub fn new(seed: u64) -> Self {
        Self { state: mix(seed), taste: mix(!seed) }
    }

    pub fn below(&mut self, bound: usize) -> usize {
        self.state = self.state.wrapping_add(0x9e37_79b9_7f4a_7c15);
        (mix(self.state) % bound as u64) as usize
    }

    /// Both ends are included.
    pub fn between(&mut self, low: i64, high: i64) -> i64 {
        low + self.below((high - low + 1) as usize) as i64
    }

    pub fn percent(&mut self, chance: usize) -> bool {
        self.below(100) < chance
    }

    pub fn pick<T: Clone>(&mut self, options: &[T]) -> T {
        options[self.below(options.len())].clone()
    }

    /// Picks with a bias toward the last options.
    pub fn recent<T: Clone>(&mut self, options: &[T]) -> Option<T> {
        let window = self.pick(&[2, 4, 8, usize::MAX]).min(options.len());
        (window > 0).then(|| self.pick(&options[options.len() - window..]))
    }

    /// Picks by weight, where each program leaves out some rules and overuses others
    /// (Groce et al., "Swarm Testing"). The first rule is never left out.
    pub fn rule<T: Clone>(&mut self, rules: &[(usize, T)]) -> T {
        let table = self.taste.wrapping_add(rules.len() as u64 * 1000);
        let liking = |at: usize| [0, 1, 1, 1, 1, 3][(mix(table.wrapping_add(at as u64)) % 6) as usize];
        let weight = |at: usize| rules[at].0 * liking(at).max(usize::from(at == 0));
        let mut ticket = self.below((0..rules.len()).map(weight).sum());
        let mut at = 0;
        while ticket >= weight(at) {
            ticket -= weight(at);
            at += 1;
        }
        rules[at].1.clone()
    }
}

fn mix(mut bits: u64) -> u64 {
    bits = (bits ^ (bits >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    bits = (bits ^ (bits >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
    bits ^ (bits >> 31)
}
