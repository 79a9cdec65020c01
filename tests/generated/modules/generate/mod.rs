//! Makes a valid module from a seed. It follows the kind of every position, so that most modules run to their end.
//!
//! A function is a row of random steps, which compute, move values about, call and jump. Most values are mixed into
//! a global, the digest, before they are lost. The digest is the result, so one wrong value anywhere shows.

mod calls;
mod code;
mod digest;
mod flow;
mod steps;
mod values;

use fastrand::Rng;
use tvm::internals::{
    self, Fixity, Function, FunctionId, GlobalId, Instr, Module, NameId, Variant, VariantId,
};
use tvm::{Compiler, Language};

use code::Code;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Kind {
    Number,
    Bool,
    /// Never empty. Under the float model it starts with a number. Only texts are thrown.
    Text,
    /// One of [`CHOICES`], or unit.
    Choice,
    Record(VariantId),
    /// It holds a choice.
    Cell,
    /// Of any member of the group with this index.
    Closure(usize),
    /// Of choices.
    Array,
    /// Of a choice and a number.
    Pair,
}

/// The fields of the first variants.
const CHOICES: [&[Kind]; 4] = [&[], &[Kind::Number], &[], &[Kind::Text, Kind::Number]];
/// The heap value that takes the least code to make and to read.
const BOX: Kind = Kind::Record(VariantId(1));
/// The kinds of the first globals. The others count the turns of a loop or a recursion.
const GLOBALS: [Kind; 4] = [Kind::Number, Kind::Choice, Kind::Text, Kind::Cell];
const DIGEST: GlobalId = GlobalId(0);
/// The group whose functions only look at their values. A call to one is cheap, and throws nothing.
const LEAVES: usize = 0;
const NAME: NameId = NameId(0);

/// Functions with the same kinds of parameters and upvalues. They call one another, and those of earlier groups.
#[derive(Clone, Default)]
struct Group {
    members: Vec<FunctionId>,
    params: Vec<Kind>,
    upvalues: Vec<Kind>,
    is_variadic: bool,
    /// The parameters of the first member's second entry, if it has one.
    entry_params: Option<Vec<Kind>>,
}

struct Generator {
    rng: Rng,
    language: Language,
    module: Module,
    /// The kinds that are cheap to make, each as often as it should be chosen.
    kinds: Vec<Kind>,
    /// Those of each variant.
    fields: Vec<Vec<Kind>>,
    /// The last is the group of the function at hand. The program is a group of its own.
    groups: Vec<Group>,
    /// What every function returns.
    result: Kind,
    /// Whether the module may end in an error.
    is_reckless: bool,
    /// The percentage of this function's values that are lost without reaching the digest.
    neglect: u32,
    code: Code,
}

pub fn module(language: Language, seed: u64) -> Module {
    let mut generator = Generator::new(language, seed);
    generator.variants();
    for _ in 0..generator.rng.u32(2..6) {
        generator.group();
    }
    // Huge frames are slow to check, so they are few.
    generator.program(if seed % 80 == 79 { 8200 } else { 0 });
    generator.module
}

impl Generator {
    fn new(language: Language, seed: u64) -> Self {
        let source = if language == Language::Source { "true;" } else { "1" };
        let mut module = internals::module(&Compiler::new(language).compile(source).unwrap()).clone();
        module.functions = vec![Function::default()].into();
        module.variants = Vec::new().into();
        module.globals = vec![NAME; GLOBALS.len()].into();
        let mut kinds = vec![Kind::Bool, Kind::Text, Kind::Cell];
        kinds.extend([Kind::Number, Kind::Number, Kind::Choice, BOX].repeat(2));
        if language == Language::Source {
            kinds.extend([Kind::Array, Kind::Pair]);
        }
        let mut rng = Rng::with_seed(seed);
        Self {
            result: if rng.bool() { Kind::Number } else { Kind::Choice },
            is_reckless: rng.u32(..3) == 0,
            rng,
            language,
            module,
            kinds,
            fields: Vec::new(),
            groups: Vec::new(),
            neglect: 0,
            code: Code::default(),
        }
    }

    /// The choices, a narrow record, and one that may be wide.
    fn variants(&mut self) {
        for fields in CHOICES {
            self.variant(fields.to_vec());
        }
        let narrow = self.some_kinds(3);
        let narrow = self.variant(narrow);
        self.kinds.push(Kind::Record(narrow));
        let width = self.width();
        let wide = self.some_kinds(width);
        self.variant(wide);
    }

    fn variant(&mut self, fields: Vec<Kind>) -> VariantId {
        let variant = Variant { name: NAME, fields: fields.len() as u32, fixity: Fixity::Named };
        self.fields.push(fields);
        self.module.variants.push(variant)
    }

    fn group(&mut self) {
        let index = self.groups.len();
        let arity = if self.chance(25) { 1 } else { self.width() };
        let captures = if self.chance(40) { 0 } else { self.width() };
        let mut group = Group {
            params: self.some_kinds(if index == LEAVES { arity % 3 } else { arity }),
            upvalues: self.some_kinds(if index == LEAVES { captures % 3 } else { captures }),
            ..Group::default()
        };
        if self.has_floats() && self.chance(25) {
            group.is_variadic = true;
            group.params.push(Kind::Array);
        }
        group.members = (0..self.rng.u32(1..3)).map(|_| self.declare(&group, &group.params)).collect();
        let mut bodies: Vec<_> = group.members.iter().map(|&member| (member, group.params.clone())).collect();
        if group.params.len() == 1 && !group.is_variadic {
            let arity = 2 + self.width();
            let params = self.some_kinds(arity);
            let entry = self.declare(&group, &params);
            self.module.functions[group.members[0]].entry = Some(entry);
            group.entry_params = Some(params.clone());
            bodies.push((entry, params));
        }
        let is_narrow = group.upvalues.len() < 4;
        self.groups.push(group);
        for (function, params) in bodies {
            self.code = Code::new(params);
            self.neglect = self.pick(&[0, 0, 10, 50]);
            if index != LEAVES {
                self.body();
            }
            self.exit();
            std::mem::take(&mut self.code).finish(&mut self.module.functions[function]);
        }
        if is_narrow {
            self.kinds.push(Kind::Closure(index));
        }
    }

    fn declare(&mut self, group: &Group, params: &[Kind]) -> FunctionId {
        self.module.functions.push(Function {
            name: self.module.names.push(format!("f{}", self.module.functions.len())),
            arity: params.len() as u32,
            is_variadic: group.is_variadic,
            upvalues: vec![NAME; group.upvalues.len()].into(),
            ..Function::default()
        })
    }

    /// Function 0 sets the globals and runs the program, which starts with `ballast` numbers in its frame.
    fn program(&mut self, ballast: usize) {
        let program = self.declare(&Group::default(), &[]);
        self.groups.push(Group::default());
        self.neglect = 0;
        self.ballast(ballast);
        for group in LEAVES + 1..self.own_group() {
            self.protected(|this| this.call(group));
        }
        self.body();
        self.close_handlers(0);
        self.absorb(ballast..self.depth());
        self.absorb_ballast(ballast);
        for (global, kind) in (0..).map(GlobalId).zip(GLOBALS) {
            self.emit(Instr::Global { global }, [kind]);
            self.absorb([self.depth() - 1]);
        }
        self.emit(Instr::Global { global: DIGEST }, [Kind::Number]);
        self.emit(Instr::Return, []);
        std::mem::take(&mut self.code).finish(&mut self.module.functions[program]);

        for global in (0..self.module.globals.len()).rev() {
            match GLOBALS.get(global) {
                Some(&kind) => self.build(kind, 0),
                None => self.number_in(1..5),
            }
            self.emit(Instr::SetGlobal { global: GlobalId(global as u32) }, []);
        }
        self.emit(Instr::TailCallDirect { function: program }, []);
        std::mem::take(&mut self.code).finish(&mut self.module.functions[Module::MAIN]);
    }

    fn own_group(&self) -> usize {
        self.groups.len() - 1
    }

    fn is_in_program(&self) -> bool {
        self.groups[self.own_group()].members.is_empty()
    }

    fn has_floats(&self) -> bool {
        self.language == Language::Source
    }

    /// A number of parameters, upvalues or fields.
    fn width(&mut self) -> usize {
        match self.rng.u32(..100) {
            0..3 => self.rng.usize(250..310),
            3..9 => self.rng.usize(55..75),
            9..22 => self.rng.usize(6..20),
            _ => self.rng.usize(..6),
        }
    }

    fn some_kind(&mut self) -> Kind {
        self.kinds[self.rng.usize(..self.kinds.len())]
    }

    /// A long row has only two kinds, so that many orders of its values fit it.
    fn some_kinds(&mut self, count: usize) -> Vec<Kind> {
        let two = [Kind::Number, BOX];
        (0..count).map(|_| if count > 10 { self.pick(&two) } else { self.some_kind() }).collect()
    }

    fn chance(&mut self, percent: u32) -> bool {
        self.rng.u32(..100) < percent
    }

    fn pick<T: Copy>(&mut self, items: &[T]) -> T {
        items[self.rng.usize(..items.len())]
    }
}
