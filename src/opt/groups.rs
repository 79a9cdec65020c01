//! Splits each group of functions into its strongly connected components, callees first.
//!
//! Afterwards a group of several is truly mutually recursive, and a function that merely stood beside
//! others can be inlined and captures only what it uses.

use rustc_hash::FxHashMap;

use crate::ir::{Atom, Block, Function, Program, Stmt, Var};
use crate::syntax::depth::grow;

pub fn run(program: &mut Program) {
    Splitter { members: FxHashMap::default(), open: Vec::new() }.block(&mut program.main);
}

struct Splitter {
    /// For each function of an open group, the group's depth and the function's index in it.
    members: FxHashMap<Var, (usize, usize)>,
    /// For each open group, which members each of its functions mentions. The last is being walked.
    open: Vec<Vec<Vec<usize>>>,
}

impl Splitter {
    fn block(&mut self, block: &mut Block) {
        if !self.open.is_empty() {
            for &(depth, member) in
                block.atoms().filter_map(Atom::var).filter_map(|var| self.members.get(&var))
            {
                self.open[depth].last_mut().into_iter().for_each(|mentions| mentions.push(member));
            }
        }
        let is_group = |stmt: &Stmt| matches!(stmt, Stmt::Functions(group) if group.len() > 1);
        if block.stmts.iter().any(is_group) {
            for mut stmt in std::mem::take(&mut block.stmts) {
                match stmt {
                    Stmt::Functions(group) if group.len() > 1 => {
                        block.stmts.extend(self.split(group).map(Stmt::Functions))
                    }
                    _ => {
                        stmt.each_child_mut(|child| self.block(child));
                        block.stmts.push(stmt);
                    }
                }
            }
        } else {
            block.stmts.iter_mut().for_each(|stmt| stmt.each_child_mut(|child| self.block(child)));
        }
        block.exit.each_child_mut(|child| self.block(child));
    }

    fn split(&mut self, mut group: Vec<Function>) -> impl Iterator<Item = Vec<Function>> + use<> {
        let depth = self.open.len();
        self.members.extend(group.iter().enumerate().map(|(index, function)| (function.var, (depth, index))));
        self.open.push(Vec::new());
        for function in &mut group {
            self.open[depth].push(Vec::new());
            grow(|| self.block(&mut function.body));
        }
        group.iter().for_each(|function| _ = self.members.remove(&function.var));

        let edges = self.open.pop().unwrap_or_default();
        let mut search = Tarjan {
            edges: &edges,
            low: vec![UNSEEN; edges.len()],
            stack: Vec::new(),
            components: Vec::new(),
        };
        (0..edges.len()).for_each(|node| search.visit(node));
        let mut group: Vec<_> = group.into_iter().map(Some).collect();
        search
            .components
            .into_iter()
            .map(move |component| component.into_iter().filter_map(|member| group[member].take()).collect())
    }
}

const UNSEEN: usize = usize::MAX;
const DONE: usize = usize::MAX - 1;

/// Tarjan's algorithm, with a node's position on the stack as its number.
struct Tarjan<'e> {
    edges: &'e [Vec<usize>],
    /// The lowest position on the stack that each node is known to reach.
    low: Vec<usize>,
    stack: Vec<usize>,
    components: Vec<Vec<usize>>,
}

impl Tarjan<'_> {
    fn visit(&mut self, node: usize) {
        if self.low[node] != UNSEEN {
            return;
        }
        let position = self.stack.len();
        self.stack.push(node);
        self.low[node] = position;
        for &next in &self.edges[node] {
            grow(|| self.visit(next));
            self.low[node] = self.low[node].min(self.low[next]);
        }
        if self.low[node] == position {
            let component = self.stack.split_off(position);
            component.iter().for_each(|&member| self.low[member] = DONE);
            self.components.push(component);
        }
    }
}
