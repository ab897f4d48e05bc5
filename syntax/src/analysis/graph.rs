//! Directed graphs over dense indexes. Nothing here recurses, because a chain of rules can be any length.

use super::token_set::SetTable;

/// Values grouped by a dense key, in the order given. With indexes for values it is a graph.
#[derive(Debug)]
pub(crate) struct Lists<T> {
    bounds: Vec<u32>,
    values: Vec<T>,
}

pub(crate) type Graph = Lists<u32>;

impl<T: Copy + Default> Lists<T> {
    pub fn new(keys: usize, pairs: &[(u32, T)]) -> Lists<T> {
        let mut bounds = vec![0u32; keys + 1];
        pairs.iter().for_each(|&(key, _)| bounds[key as usize] += 1);
        for key in 1..=keys {
            bounds[key] += bounds[key - 1];
        }
        let mut values = vec![T::default(); pairs.len()];
        for &(key, value) in pairs.iter().rev() {
            bounds[key as usize] -= 1;
            values[bounds[key as usize] as usize] = value;
        }
        Lists { bounds, values }
    }

    pub fn of(&self, key: usize) -> &[T] {
        &self.values[self.bounds[key] as usize..self.bounds[key + 1] as usize]
    }
}

/// Strongly connected components, numbered so that no edge leads to a later one.
#[derive(Debug)]
pub(crate) struct Components {
    pub of: Vec<u32>,
    /// All nodes, component by component.
    order: Vec<u32>,
}

impl Components {
    pub fn groups(&self) -> impl Iterator<Item = &[u32]> {
        self.order.chunk_by(|&a, &b| self.of[a as usize] == self.of[b as usize])
    }
}

impl Graph {
    /// Tarjan's algorithm.
    pub fn components(&self) -> Components {
        const NONE: u32 = u32::MAX;
        let nodes = self.bounds.len() - 1;
        let (mut component, mut order) = (vec![NONE; nodes], Vec::with_capacity(nodes));
        // The lowest depth in `open` that each node reaches; 0 until it is visited.
        let mut low = vec![0u32; nodes];
        let (mut open, mut path, mut count) = (Vec::<u32>::new(), Vec::<(usize, u32, u32)>::new(), 0);
        for root in 0..nodes {
            let mut entering = (low[root] == 0).then_some(root);
            loop {
                if let Some(node) = entering.take() {
                    open.push(node as u32);
                    low[node] = open.len() as u32;
                    path.push((node, low[node], self.bounds[node]));
                }
                let Some((node, depth, edge)) = path.last_mut() else { break };
                if *edge < self.bounds[*node + 1] {
                    let next = self.values[*edge as usize] as usize;
                    if low[next] == 0 {
                        entering = Some(next);
                        continue;
                    }
                    if component[next] == NONE {
                        low[*node] = low[*node].min(low[next]);
                    }
                    *edge += 1;
                    continue;
                }
                if low[*node] == *depth {
                    for member in open.drain(*depth as usize - 1..) {
                        component[member as usize] = count;
                        order.push(member);
                    }
                    count += 1;
                }
                path.pop();
            }
        }
        Components { of: component, order }
    }

    /// DeRemer and Pennello's digraph algorithm: adds to each node's set the sets of all the nodes that it reaches.
    pub fn propagate(&self, sets: &mut SetTable) -> Components {
        let components = self.components();
        for members in components.groups() {
            let root = members[0] as usize;
            for &member in members {
                sets.add_row(root, member as usize);
                self.of(member as usize).iter().for_each(|&next| sets.add_row(root, next as usize));
            }
            members[1..].iter().for_each(|&member| sets.add_row(member as usize, root));
        }
        components
    }
}
