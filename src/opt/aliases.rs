//! Alias analysis: which variables may hold the same array, pair or cell (Steensgaard, 1996).
//!
//! Variables fall into *classes*. Wherever a value flows from one variable to another, their classes become one.
//! The contents of all of a class's objects are a class in turn. After
//!
//! ```text
//! row%1 = element(table%0, i%5)
//! other%2 = element(table%0, j%6)
//! ```
//!
//! `row%1` and `other%2` are in one class, the contents of `table%0`. Unless something else joins those two, a
//! store to a row cannot change the table.

use rustc_hash::FxHashMap;

use crate::ir::{Atom, Block, Census, Exit, Label, Op, Program, Stmt, Var};
use crate::model::{Builtin, Numbers};
use crate::syntax::depth::grow;
use crate::syntax::{Index, Table, index_type};

index_type! {
    /// The first are those that the variables start in.
    Class;
}

pub struct Aliases {
    /// A union-find forest.
    parents: Table<Class, Class>,
    contents: Table<Class, Option<Class>>,
    /// All that code which is not known here may have seen. Its contents are itself.
    escaped: Class,
}

impl Aliases {
    pub fn of(program: &Program) -> Self {
        let mut aliases = Self { parents: Table::default(), contents: Table::default(), escaped: Class(0) };
        // Only Source has objects that change.
        if program.tables.dialect.numbers == Numbers::Float {
            for _ in 0..=program.tables.vars.len() {
                aliases.escaped = aliases.new_class();
            }
            let escaped = aliases.escaped;
            aliases.contents[escaped] = Some(escaped);
            let census = Census::of(program);
            let mut flows =
                Flows { aliases, census, functions: FxHashMap::default(), labels: FxHashMap::default() };
            flows.block(&program.main, escaped);
            aliases = flows.aliases;
        }
        aliases
    }

    /// The class of what an operand holds. A constant has none, nor has a variable that is newer than the analysis.
    pub fn class(&mut self, atom: Atom) -> Option<Class> {
        let var = atom.var().filter(|var| var.0 < self.escaped.0)?;
        Some(self.root(Class(var.0)))
    }

    fn new_class(&mut self) -> Class {
        self.contents.push(None);
        self.parents.push(Class::new(self.parents.len()))
    }

    fn root(&mut self, mut class: Class) -> Class {
        while self.parents[class] != class {
            self.parents[class] = self.parents[self.parents[class]];
            class = self.parents[class];
        }
        class
    }

    fn contents_of(&mut self, holder: Atom) -> Class {
        let holder = self.class(holder).unwrap_or_else(|| self.new_class());
        self.contents_of_class(holder)
    }

    fn contents_of_class(&mut self, holder: Class) -> Class {
        let holder = self.root(holder);
        let contents = self.contents[holder].unwrap_or_else(|| self.new_class());
        *self.contents[holder].insert(contents)
    }

    /// Puts operands in a class.
    fn join(&mut self, class: Class, atoms: impl IntoIterator<Item = Atom>) {
        for var in atoms.into_iter().filter_map(Atom::var) {
            self.unite(class, Class(var.0));
        }
    }

    /// Makes two classes one, and so their contents.
    fn unite(&mut self, a: Class, b: Class) {
        let mut pending = Some((a, b));
        while let Some((a, b)) = pending.take() {
            let (a, b) = (self.root(a), self.root(b));
            if a != b {
                self.parents[b] = a;
                pending = self.contents[a].zip(self.contents[b]);
                self.contents[a] = self.contents[a].or(self.contents[b]);
            }
        }
    }
}

/// The walk that finds where values flow.
struct Flows<'p> {
    aliases: Aliases,
    census: Census,
    /// The parameters of each function that is only ever called, and the class of its results.
    functions: FxHashMap<Var, (&'p [Var], Class)>,
    labels: FxHashMap<Label, &'p [Var]>,
}

impl<'p> Flows<'p> {
    /// `results` is the class of what its function returns.
    fn block(&mut self, block: &'p Block, results: Class) {
        let escaped = self.aliases.escaped;
        for stmt in &block.stmts {
            match stmt {
                Stmt::Let { var, op, args, .. } => self.operation(Class(var.0), *op, args),
                Stmt::Join { label, params, body } => {
                    self.labels.insert(*label, params);
                    grow(|| self.block(body, results));
                }
                Stmt::Functions(group) => {
                    for function in group {
                        if self.census.is_only_called(function.var) {
                            self.functions.insert(function.var, (&function.params, self.aliases.new_class()));
                        } else {
                            self.aliases.join(escaped, function.params.iter().copied().map(Atom::Var));
                        }
                    }
                    for function in group {
                        let results =
                            self.functions.get(&function.var).map_or(escaped, |&(_, results)| results);
                        grow(|| self.block(&function.body, results));
                    }
                }
                Stmt::Unpack { .. } => {
                    stmt.each_bound(|field| self.aliases.join(escaped, [Atom::Var(field)]))
                }
            }
        }
        match &block.exit {
            Exit::Return(value) => self.aliases.join(results, [*value]),
            Exit::TailCall(call) => self.operation(results, Op::Call, call),
            Exit::Jump(label, args) => self.pass(self.labels[label], args),
            Exit::Loop { label, params, start, .. } => {
                self.labels.insert(*label, params);
                self.pass(params, start);
            }
            Exit::Throw(value) => self.aliases.join(escaped, [*value]),
            exit => exit.each_bound(|var| self.aliases.join(escaped, [Atom::Var(var)])),
        }
        block.exit.each_child(|child| self.block(child, results));
    }

    fn pass(&mut self, params: &[Var], args: &[Atom]) {
        for (param, &arg) in params.iter().zip(args) {
            self.aliases.join(Class(param.0), [arg]);
        }
    }

    fn operation(&mut self, result: Class, op: Op, args: &[Atom]) {
        use Builtin::*;
        let aliases = &mut self.aliases;
        let (reached, values) = match (op, args) {
            (Op::Copy, [value])
            | (Op::Call, [Atom::Builtin(Display | DisplayList | RawDisplay), value, ..]) => {
                return aliases.join(result, [*value]);
            }
            (Op::Array | Op::Cell, values) | (Op::Call, [Atom::Builtin(Pair), values @ ..]) => {
                (aliases.contents_of_class(result), values)
            }
            (Op::SetElement | Op::CellSet, [holder, .., value])
            | (Op::Call, [Atom::Builtin(SetHead | SetTail), holder, value]) => {
                (aliases.contents_of(*holder), std::slice::from_ref(value))
            }
            (Op::Element | Op::CellGet(_), [holder, ..])
            | (Op::Call, [Atom::Builtin(Head | Tail), holder]) => {
                let contents = aliases.contents_of(*holder);
                return aliases.unite(contents, result);
            }
            // These neither keep an operand nor yield one.
            (Op::Arith(_) | Op::Compare(_) | Op::Neg | Op::Not | Op::Identical | Op::NewCell, _)
            | (Op::Call, [Atom::Builtin(ArrayLength | Error | Stringify | CharAt | Random), ..]) => return,
            (Op::Call, [Atom::Builtin(builtin), ..]) if builtin.is_test() || builtin.is_mathematical() => {
                return;
            }
            (Op::Call | Op::Partial, [Atom::Var(callee), args @ ..])
                if self.functions.contains_key(callee) =>
            {
                let (params, results) = self.functions[callee];
                aliases.unite(results, result);
                return self.pass(params, args);
            }
            _ => {
                aliases.unite(aliases.escaped, result);
                (aliases.escaped, args)
            }
        };
        aliases.join(reached, values.iter().copied());
    }
}
