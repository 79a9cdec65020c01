//! Splits each group of functions into its strongly connected components, callees first.
//!
//! ```text
//! ; before                            ; after
//! fun even%0(n%1):                    fun less%6(n%7):
//!   %2 = less%6(n%1)                    ...
//!   tail odd%3(%2)                    fun even%0(n%1):
//! and odd%3(n%4):                       %2 = less%6(n%1)
//!   %5 = less%6(n%4)                    tail odd%3(%2)
//!   tail even%0(%5)                   and odd%3(n%4):
//! and less%6(n%7):                      %5 = less%6(n%4)
//!   ...                                 tail even%0(%5)
//! ```
//!
//! Afterwards a group of several is truly mutually recursive, and a function that merely stood beside
//! others can be inlined and captures only what it uses.

use rustc_hash::FxHashMap;

use crate::ir::{Atom, Block, Function, Program, Stmt, Var};
use crate::syntax::depth::grow;

pub fn run(program: &mut Program) {
    Splitter { members: FxHashMap::default(), open: Vec::new() }.block(&mut program.main);
}

/// A function of an open group.
struct Member {
    /// How many open groups are around its own.
    depth: usize,
    index: usize,
}

struct Splitter {
    members: FxHashMap<Var, Member>,
    /// For each open group, which members each of its functions mentions. The last is being walked.
    open: Vec<Vec<Vec<usize>>>,
}

impl Splitter {
    fn block(&mut self, block: &mut Block) {
        if !self.open.is_empty() {
            for var in block.atoms().filter_map(Atom::var) {
                if let Some(&Member { depth, index }) = self.members.get(&var) {
                    self.open[depth].last_mut().expect("one of its functions is being walked").push(index);
                }
            }
        }
        for mut stmt in std::mem::take(&mut block.stmts) {
            match stmt {
                Stmt::Functions(group) if group.len() > 1 => {
                    block.stmts.extend(self.split(group).into_iter().map(Stmt::Functions));
                }
                _ => {
                    stmt.each_child_mut(|child| self.block(child));
                    block.stmts.push(stmt);
                }
            }
        }
        block.exit.each_child_mut(|child| self.block(child));
    }

    fn split(&mut self, mut group: Vec<Function>) -> Vec<Vec<Function>> {
        let depth = self.open.len();
        for (index, function) in group.iter().enumerate() {
            self.members.insert(function.var, Member { depth, index });
        }
        self.open.push(Vec::new());
        for function in &mut group {
            self.open[depth].push(Vec::new());
            grow(|| self.block(&mut function.body));
        }
        for function in &group {
            self.members.remove(&function.var);
        }

        let edges = self.open.pop().unwrap_or_default();
        let mut search = Tarjan {
            edges: &edges,
            low: vec![UNSEEN; edges.len()],
            stack: Vec::new(),
            components: Vec::new(),
        };
        for node in 0..edges.len() {
            search.visit(node);
        }
        let mut group: Vec<_> = group.into_iter().map(Some).collect();
        let mut functions_of =
            |component: &[usize]| component.iter().filter_map(|&index| group[index].take()).collect();
        search.components.iter().map(|component| functions_of(component)).collect()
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
            for &member in &component {
                self.low[member] = DONE;
            }
            self.components.push(component);
        }
    }
}
