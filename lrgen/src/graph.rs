//! The strongly connected components of a graph.

/// For each node, a number that it shares with those that it leads to and that lead back to it. It is the
/// index of one of them. The method is Kosaraju's.
pub fn components(successors: &[Vec<usize>]) -> Vec<usize> {
    let mut predecessors = vec![Vec::new(); successors.len()];
    let (mut finished, mut is_seen) = (Vec::new(), vec![false; successors.len()]);
    for root in 0..successors.len() {
        if std::mem::replace(&mut is_seen[root], true) {
            continue;
        }
        let mut path = vec![(root, 0)];
        while let Some((node, done)) = path.pop() {
            let Some(&next) = successors[node].get(done) else {
                finished.push(node);
                continue;
            };
            predecessors[next].push(node);
            path.push((node, done + 1));
            if !std::mem::replace(&mut is_seen[next], true) {
                path.push((next, 0));
            }
        }
    }
    let mut numbers = vec![usize::MAX; successors.len()];
    for &root in finished.iter().rev() {
        let mut pending = vec![root];
        while let Some(node) = pending.pop() {
            if numbers[node] == usize::MAX {
                numbers[node] = root;
                pending.extend_from_slice(&predecessors[node]);
            }
        }
    }
    numbers
}
