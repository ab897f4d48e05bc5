//! Directed graphs over dense indexes. Nothing here recurses, because a chain of rules can be any length.

use std::ops::Range;

use super::sets::token_set::SetTable;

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
        for &(key, _) in pairs {
            bounds[key as usize] += 1;
        }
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
    /// The parts of `order` in which each node reaches itself.
    cycles: Vec<Range<usize>>,
}

impl Components {
    pub fn groups(&self) -> impl Iterator<Item = &[u32]> {
        self.order.chunk_by(|&a, &b| self.of[a as usize] == self.of[b as usize])
    }

    /// The groups that have several nodes, or one with an edge to itself.
    pub fn cycles(&self) -> impl Iterator<Item = &[u32]> {
        self.cycles.iter().map(|part| &self.order[part.clone()])
    }
}

/// A node of the depth-first search whose edges are still being followed.
struct DfsFrame {
    node: usize,
    /// Its place among the open nodes, counted from 1.
    depth: u32,
    next_edge: usize,
}

impl Graph {
    /// Tarjan's algorithm. A node is open from its first visit until its component is known.
    pub fn components(&self) -> Components {
        const UNVISITED: u32 = 0;
        const CLOSED: u32 = u32::MAX;
        let nodes = self.bounds.len() - 1;
        let mut found = Components { of: vec![0; nodes], order: Vec::with_capacity(nodes), cycles: Vec::new() };
        // For an open node, the lowest depth that it reaches.
        let mut low = vec![UNVISITED; nodes];
        let (mut open, mut callers, mut count) = (Vec::<u32>::new(), Vec::<DfsFrame>::new(), 0);
        let enter = |node: usize, open: &mut Vec<u32>, low: &mut [u32]| {
            open.push(node as u32);
            low[node] = open.len() as u32;
            DfsFrame { node, depth: low[node], next_edge: self.bounds[node] as usize }
        };
        for root in 0..nodes {
            if low[root] != UNVISITED {
                continue;
            }
            let mut visit = enter(root, &mut open, &mut low);
            loop {
                if visit.next_edge < self.bounds[visit.node + 1] as usize {
                    let next = self.values[visit.next_edge] as usize;
                    if low[next] == UNVISITED {
                        callers.push(std::mem::replace(&mut visit, enter(next, &mut open, &mut low)));
                    } else {
                        low[visit.node] = low[visit.node].min(low[next]);
                        visit.next_edge += 1;
                    }
                    continue;
                }
                if low[visit.node] == visit.depth {
                    let (first, members) = (found.order.len(), &open[visit.depth as usize - 1..]);
                    for &member in members {
                        (found.of[member as usize], low[member as usize]) = (count, CLOSED);
                        found.order.push(member);
                    }
                    if members.len() > 1 || self.of(visit.node).contains(&(visit.node as u32)) {
                        found.cycles.push(first..found.order.len());
                    }
                    open.truncate(visit.depth as usize - 1);
                    count += 1;
                }
                let Some(caller) = callers.pop() else { break };
                visit = caller;
            }
        }
        found
    }

    /// DeRemer and Pennello's digraph algorithm: adds to each node's set the sets of all the nodes that it reaches.
    pub fn propagate(&self, sets: &mut SetTable) -> Components {
        let components = self.components();
        let gather = |sets: &mut SetTable, into: u32, node: u32| {
            for &next in self.of(node as usize) {
                sets.add_row(into as usize, next as usize);
            }
        };
        let mut done = 0;
        for cycle in &components.cycles {
            for &node in &components.order[done..cycle.start] {
                gather(sets, node, node);
            }
            // Each member is at the end of another's edge, so its own set is gathered too.
            let (first, members) = (components.order[cycle.start], &components.order[cycle.clone()]);
            for &member in members {
                gather(sets, first, member);
            }
            for &member in members {
                sets.add_row(member as usize, first as usize);
            }
            done = cycle.end;
        }
        for &node in &components.order[done..] {
            gather(sets, node, node);
        }
        components
    }
}
