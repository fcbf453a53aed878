//! The crate's own sorts, sets and maps, beside the standard ones.

use crate::lists::{List, SortedMap, SortedSet};
use std::collections::{BTreeMap, BTreeSet};

#[test]
fn they_agree_with_the_standard_library() {
    let mut random = fastrand::Rng::with_seed(1);
    for length in 0..200 {
        let pairs: Vec<(u8, usize)> = (0..length).map(|it| (random.u8(..40), it)).collect();
        let (mut ordered, mut expected) = (pairs.clone(), pairs.clone());
        ordered.order_by(|it| it.0);
        expected.sort_by_key(|it| it.0);
        assert_eq!(ordered, expected);

        let (mut map, mut set) = (SortedMap::default(), SortedSet::default());
        for &(key, value) in &pairs {
            map.insert(key, value);
            set.insert(key);
        }
        let keys: Vec<u8> = pairs.iter().map(|it| it.0).collect();
        assert_eq!(*set, Vec::from_iter(BTreeSet::from_iter(keys.clone())));
        assert_eq!(*set, *SortedSet::new(keys));

        let mut expected = BTreeMap::from_iter(pairs);
        let (removed, raised) = (random.u8(..40), random.u8(..40));
        assert_eq!(map.remove(&removed), expected.remove(&removed));
        *map.or_default(raised) += 1;
        *expected.entry(raised).or_default() += 1;
        assert!((0..40).all(|key| map.get(&key) == expected.get(&key)));
        assert_eq!(map.into_entries(), Vec::from_iter(expected));
    }
}
