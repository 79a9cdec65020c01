//! Functions and data types that are defined once, and used at two types.

use tvm::Language;

use super::functions::Signature;
use super::{Generator, Variable};
use crate::feature::Feature;
use crate::tree::{DataType, Expr, Function, Generality, Notation, Stmt, Type, TypeVariable, Variant};

/// Pairs of a general type and what it stands for in one use.
type Substitution = Vec<(Type, Type)>;

fn substituted(ty: &Type, substitution: &Substitution) -> Type {
    match (ty, substitution.iter().find(|(general, _)| general == ty)) {
        (_, Some((_, specific))) => specific.clone(),
        (Type::Function(params, result), None) => {
            let params: Vec<_> = params.iter().map(|param| substituted(param, substitution)).collect();
            Type::function(params, substituted(result, substitution))
        }
        _ => ty.clone(),
    }
}

/// A data type with a parameter. Its two instances follow it in the program's data.
#[derive(Clone)]
pub struct Family {
    variable: TypeVariable,
    generic: usize,
    instances: [Substitution; 2],
}

impl Generator {
    pub(super) fn invent_family(&mut self) {
        let (variable, generic) = (self.type_variable(), self.data.len());
        let arguments = self.two_types();
        self.open_variables.push(variable);
        let DataType { notation, mut variants, .. } = self.data_type();
        self.open_variables.pop();
        if notation != Notation::List {
            variants.last_mut().expect("a type has a variant").insert(0, Type::Variable(variable));
        } else {
            variants[1][0] = Type::Variable(variable);
        }
        self.data.push(DataType {
            notation,
            variants: variants.clone(),
            generality: Generality::Generic(variable),
        });

        let instances = arguments.map(|argument| {
            let substitution = vec![
                (Type::Variable(variable), argument.clone()),
                (Type::Data(generic), Type::Data(self.data.len())),
            ];
            let fields = |types: &Vec<Type>| types.iter().map(|ty| substituted(ty, &substitution)).collect();
            let variants = variants.iter().map(fields).collect();
            self.data.push(DataType {
                notation,
                variants,
                generality: Generality::Instance { generic, argument },
            });
            substitution
        });
        self.family = Some(Family { variable, generic, instances });
    }

    /// A block that defines a polymorphic function, calls it at two types and digests the results.
    pub(super) fn polymorphic_block(&mut self, depth: u32) -> Stmt {
        // While the family's variable is open, a second function over it would confuse their two meanings.
        let family = self.family.clone().filter(|family| !self.open_variables.contains(&family.variable));
        let mut variables = Vec::from_iter(family.as_ref().map(|family| family.variable));
        let mut uses = family.as_ref().map(|family| family.instances.clone()).unwrap_or_default();
        while variables.is_empty() || variables.len() < 3 && self.chance(30) {
            let variable = self.type_variable();
            variables.push(variable);
            for (substitution, ty) in uses.iter_mut().zip(self.two_types()) {
                substitution.push((Type::Variable(variable), ty));
            }
        }
        let (function, signature) = self.polymorphic_function(&variables, family.as_ref(), depth);
        let name = self.name();
        let definition = if self.language == Language::Tifae || self.chance(30) {
            Stmt::Let(name, Expr::Lambda(Box::new(function)))
        } else {
            Stmt::Functions(vec![Function { name, ..function }])
        };

        let calls = self.scoped(|this| {
            let (mark, mut statements) = (this.scope.len(), Vec::new());
            for substitution in &uses {
                let arguments = variables.iter().map(|&it| substituted(&Type::Variable(it), substitution));
                let expr = Expr::Instance(Box::new(Expr::Var(name)), arguments.collect());
                let callee =
                    Variable { expr, ty: substituted(&signature.after(0), substitution), counter: None };
                let call = this.apply(callee.clone(), signature.stages.len(), depth);
                this.scope.push(callee);
                statements.push(Stmt::Let(this.declare(&substituted(&signature.result, substitution)), call));
            }
            if let Some(family) = &family {
                statements.extend([1, 2].map(|offset| this.instance_value(family.generic + offset)));
                statements.push(Stmt::Let(this.name(), this.small(0).showing(Feature::PolymorphicData)));
            }
            Expr::Block(statements, Box::new(this.digest_since(mark).showing(Feature::Polymorphism)))
        });
        // Source generalises a name only after the last declaration of its block, so the calls get their own.
        Stmt::Let(self.declare(&Type::Number), Expr::Block(vec![definition], Box::new(calls)))
    }

    /// It takes a value of each variable's type, since its body has no other way to get one.
    fn polymorphic_function(
        &mut self,
        variables: &[TypeVariable],
        family: Option<&Family>,
        depth: u32,
    ) -> (Function, Signature) {
        let outside = self.open_variables.len();
        self.open_variables.extend(variables);
        let mut params: Vec<_> = variables.iter().map(|&variable| Type::Variable(variable)).collect();
        params.extend(family.map(|family| Type::Data(family.generic)));
        let result = self.pick(&params);
        let others = self.rng.usize(..4);
        params.extend(self.types(others));
        self.rng.shuffle(&mut params);
        let (signature, mark) = (Signature { stages: self.stages(params), result }, self.scope.len());
        let function = self.curried(&signature, 0, &|this| this.body(&signature.result, mark, depth));
        self.open_variables.truncate(outside);
        (Function { type_params: variables.to_vec(), ..function }, signature)
    }

    /// The last variant is the one that is sure to hold the type's argument.
    fn instance_value(&mut self, data: usize) -> Stmt {
        let index = self.data[data].variants.len() - 1;
        let fields = self.parts(&self.data[data].variants[index].clone(), 2);
        Stmt::Let(self.declare(&Type::Data(data)), Expr::Make(Variant { data, index }, fields))
    }

    fn type_variable(&mut self) -> TypeVariable {
        TypeVariable(self.name().number)
    }

    fn two_types(&mut self) -> [Type; 2] {
        let first = self.any_type();
        loop {
            let second = self.any_type();
            if second != first {
                return [first, second];
            }
        }
    }
}
