//! The finest block triangular form that a permutation of the coordinates gives.

use jsr_verify::Family;
use jsr_verify::format::Index;
use petgraph::graph::{DiGraph, NodeIndex};

/// The coordinates of each diagonal block: the strongly connected components of the entries' graph.
pub fn permutation_blocks(family: &Family) -> Vec<Vec<Index>> {
    let d = family.dimension();
    // A reducible matrix has at least d − 1 zeros.
    if family.tables().iter().any(|table| table.cells.len() + d > d * d + 1) {
        return vec![(0..d).map(Index::of).collect()];
    }
    let mut graph = DiGraph::<(), ()>::new();
    let nodes: Vec<_> = (0..d).map(|_| graph.add_node(())).collect();
    for cell in family.tables().iter().flat_map(|table| &table.cells) {
        graph.add_edge(nodes[cell.row as usize], nodes[cell.column as usize], ());
    }
    let block = |mut nodes: Vec<NodeIndex>| {
        nodes.sort();
        nodes.iter().map(|node| Index::of(node.index())).collect()
    };
    petgraph::algo::kosaraju_scc(&graph).into_iter().rev().map(block).collect()
}
