//! Sets of small numbers, and the closure of a relation over them.
//!
//! Cargo builds build scripts without optimisation, where every iterator adapter is a call. The
//! innermost loops here are therefore plain `while` loops.

/// Sets that meet in one operation must have the same capacity.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct BitSet {
    words: Box<[u64]>,
}

impl BitSet {
    pub fn new(capacity: usize) -> Self {
        Self { words: vec![0; capacity.div_ceil(64)].into() }
    }

    pub fn from_members(capacity: usize, members: impl IntoIterator<Item = usize>) -> Self {
        let mut set = Self::new(capacity);
        for member in members {
            set.insert(member);
        }
        set
    }

    #[inline(always)]
    pub fn contains(&self, member: usize) -> bool {
        self.words[member >> 6] >> (member & 63) & 1 == 1
    }

    #[inline(always)]
    pub fn insert(&mut self, member: usize) {
        self.words[member >> 6] |= 1 << (member & 63);
    }

    #[inline(always)]
    pub fn remove(&mut self, member: usize) {
        self.words[member >> 6] &= !(1 << (member & 63));
    }

    pub fn is_empty(&self) -> bool {
        self.words.iter().all(|&word| word == 0)
    }

    pub fn len(&self) -> usize {
        self.words.iter().map(|word| word.count_ones() as usize).sum()
    }

    /// Adds the members of `other`, and returns whether any was new.
    pub fn union_with(&mut self, other: &Self) -> bool {
        let (ours, theirs): (&mut [u64], &[u64]) = (&mut self.words, &other.words);
        let (mut index, mut added): (usize, u64) = (theirs.len(), 0);
        while index > 0 {
            index -= 1;
            added |= theirs[index] & !ours[index];
            ours[index] |= theirs[index];
        }
        added != 0
    }

    pub fn intersection(&self, other: &Self) -> Self {
        Self {
            words: self
                .words
                .iter()
                .zip(&other.words)
                .map(|(ours, theirs)| ours & theirs)
                .collect(),
        }
    }

    #[cfg(feature = "cli")]
    pub fn includes(&self, other: &Self) -> bool {
        self.words.iter().zip(&other.words).all(|(ours, theirs)| theirs & !ours == 0)
    }

    pub fn intersects(&self, other: &Self) -> bool {
        self.words.iter().zip(&other.words).any(|(ours, theirs)| ours & theirs != 0)
    }

    /// The members, in order.
    pub fn members(&self) -> Vec<usize> {
        let mut members = Vec::new();
        for (index, &(mut word)) in self.words.iter().enumerate() {
            while word != 0 {
                members.push(index << 6 | word.trailing_zeros() as usize);
                word &= word - 1;
            }
        }
        members
    }
}

/// Adds to each set those of all that it reaches by `relation`: the least solution of
/// `F(x) = F'(x) ∪ ⋃ { F(y) | x R y }`.
///
/// This is DeRemer and Pennello's `digraph`: Tarjan's search for strongly connected components,
/// whose members all get one set. It keeps its own stack, as a grammar may chain thousands of rules.
pub fn digraph(relation: &[Vec<usize>], sets: &mut [BitSet]) {
    const DONE: usize = usize::MAX;
    struct Visit {
        node: usize,
        depth: usize,
        next_edge: usize,
    }
    let mut lowest = vec![0; sets.len()];
    let mut component = Vec::new();
    let mut visits = Vec::new();
    for root in 0..sets.len() {
        let mut entering = (lowest[root] == 0).then_some(root);
        loop {
            if let Some(node) = entering.take() {
                component.push(node);
                lowest[node] = component.len();
                visits.push(Visit { node, depth: component.len(), next_edge: 0 });
            }
            let Some(visit) = visits.last_mut() else { break };
            let node = visit.node;
            match relation[node].get(visit.next_edge) {
                Some(&next) if lowest[next] == 0 => entering = Some(next),
                Some(&next) => {
                    visit.next_edge += 1;
                    lowest[node] = lowest[node].min(lowest[next]);
                    if let Ok([set, other]) = sets.get_disjoint_mut([node, next]) {
                        set.union_with(other);
                    }
                }
                None => {
                    if lowest[node] == visit.depth {
                        for member in component.drain(visit.depth - 1..) {
                            lowest[member] = DONE;
                            if member != node {
                                sets[member] = sets[node].clone();
                            }
                        }
                    }
                    visits.pop();
                }
            }
        }
    }
}
