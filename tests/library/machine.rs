//! What `bytecode-spec/` says of code that no compiler emits, run in every way.

use num_bigint::BigInt;
use tvm::Language::{Flang, Source, Tifae};
use tvm::internals::Instr::{self, *};
use tvm::internals::{
    self as rows, Constant, Engine, FunctionId, JumpTable, Label, Module, Notation, Position, TableId,
    UpvalueId,
};
use tvm::{ErrorKind, Io, Limits};

use crate::assembly::{add_variant, float, function, load, with_code};
use crate::{assert_fails, limits};

/// Its value or its error's message, which must be the same under every engine.
fn result(module: &Module, limits: &Limits) -> Result<String, (ErrorKind, String)> {
    let program = load(module).unwrap();
    let results =
        Engine::ALL.map(|engine| match engine.run(&program, limits, Io::default().arguments(["a"])) {
            Ok(outcome) => Ok(outcome.value().unwrap().to_owned()),
            Err(error) => Err((error.kind(), error.message().to_owned())),
        });
    assert!(results.iter().all(|result| *result == results[0]), "{results:?}");
    results[0].clone()
}

fn value(module: &Module) -> String {
    result(module, &Limits::default()).unwrap()
}

fn set_code(module: &mut Module, code: &[Instr]) {
    module.functions[Module::MAIN] = function(0, 0, code);
}

#[test]
fn verified_code_still_checks_every_value() {
    let confused: [&[Instr]; 4] = [
        &[Int { value: 8 }, Call { count: 0 }],
        &[NewCell, Size],
        &[True, True, CellSet],
        &[NewCell, NewCell, Add],
    ];
    for code in confused {
        let program = load(&with_code(Flang, &[code, &[Return]].concat())).unwrap();
        assert_fails(program.run(&Limits::default(), Io::default()), ErrorKind::Runtime, "needs");
    }
}

#[test]
fn a_huge_index_is_out_of_bounds_like_any_other() {
    for reader in [ByteAt, CallBuiltin { builtin: rows::Builtin::Arg, count: 1 }] {
        let mut module = with_code(Tifae, &[]);
        let text = Const { constant: module.constants.push(Constant::Text(b"abc".into())) };
        let huge = Const { constant: module.constants.push(Constant::Integer(BigInt::from(1) << 70)) };
        set_code(&mut module, &[Try { label: Label(6) }, text, huge, reader, EndTry, Return, Return]);
        assert_eq!(value(&module), "\"index out of bounds\"");
    }
}

#[test]
fn a_negative_argument_of_any_size_has_parentheses_in_ml() {
    let mut module = with_code(Tifae, &[]);
    module.dialect.notation = Notation::Ml;
    let variant = add_variant(&mut module, "Some", 1);
    let constant = module.constants.push(Constant::Integer(-BigInt::from(10).pow(20)));
    set_code(&mut module, &[Const { constant }, Make { variant }, Return]);
    assert_eq!(value(&module), "Some (-100000000000000000000)");
}

#[test]
fn argc_ignores_its_argument() {
    assert_eq!(
        value(&with_code(Flang, &[True, CallBuiltin { builtin: rows::Builtin::Argc, count: 1 }, Return])),
        "1"
    );
}

#[test]
fn a_switch_finds_its_arm_in_any_table_and_otherwise_its_default() {
    // Far apart, the two variants get a list to search and not a table.
    for (language, gap) in [(Tifae, 0), (Tifae, 200), (Source, 0)] {
        let mut module = with_code(language, &[]);
        let bare = add_variant(&mut module, "Bare", 0);
        let other = (0..=gap).map(|_| add_variant(&mut module, "Other", 0)).last().unwrap();
        let boxed = add_variant(&mut module, "Boxed", 1);
        // The low bits of these numbers are those of the first variant's tag.
        let number = match language {
            Source => Const { constant: module.constants.push(float(f64::from_bits(3))) },
            _ => Int { value: 1 },
        };
        let subjects = [(Make { variant: bare }, "true"), (Make { variant: boxed }, "false")];
        for (subject, expected) in
            subjects.into_iter().chain([(Make { variant: other }, "Bare()"), (number, "Bare()")])
        {
            let default = Make { variant: bare };
            set_code(
                &mut module,
                &[Unit, subject, Switch { table: TableId(0) }, True, Return, False, Return, default, Return],
            );
            let arms = vec![(bare, Label(3)), (boxed, Label(5))];
            module.functions[Module::MAIN].tables.push(JumpTable { arms, default: Label(7) });
            assert_eq!(value(&module), expected);
        }
    }
}

#[test]
fn variants_work_under_the_float_model() {
    let mut module = with_code(Source, &[]);
    let variant = add_variant(&mut module, "Two", 2);
    set_code(&mut module, &[True, Null, Make { variant }, Unpack { variant }, Make { variant }, Return]);
    assert_eq!(value(&module), "Two(true, null)");
}

#[test]
fn a_varint_may_be_padded() {
    let mut module = with_code(Tifae, &[]);
    module.functions[Module::MAIN].code = vec![0x01, 0x8E, 0x80, 0x80, 0x00, 0x76];
    assert_eq!(value(&module), "7");
}

#[test]
fn a_call_checks_its_callee_before_fuel() {
    let kind =
        |code: &[Instr]| result(&with_code(Flang, code), &limits(|it| it.fuel = Some(0))).unwrap_err().0;
    assert_eq!(kind(&[Unit, Call { count: 0 }, Return]), ErrorKind::Runtime);
    assert_eq!(
        kind(&[Builtin { builtin: rows::Builtin::Argc }, Call { count: 0 }, Return]),
        ErrorKind::Limit
    );
    assert_eq!(kind(&[Unit, TailCall { count: 0 }]), ErrorKind::Runtime);
}

#[test]
fn a_handler_that_comes_before_its_body_keeps_what_it_needs() {
    let mut module = with_code(Flang, &[]);
    let variant = add_variant(&mut module, "Box", 1);
    let kept = [Int { value: 5 }, Make { variant }];
    let handler =
        [Try { label: Label(4) }, Jump { label: Label(6) }, Local { position: Position(0) }, Return];
    set_code(&mut module, &[&kept[..], &handler, &[Unit, Make { variant }, Throw]].concat());
    assert_eq!(value(&module), "Box 5");
}

#[test]
fn deeply_nested_loops_keep_their_values() {
    const LOOPS: u32 = 60;
    let mut module = with_code(Flang, &[]);
    let variant = add_variant(&mut module, "Box", 1);
    // The first header leaves with the box if the flag is set. The innermost body sets it, and each later
    // header then goes back to the one before.
    let (boxed, flag) = (Local { position: Position(0) }, Local { position: Position(1) });
    let mut code =
        vec![Int { value: 5 }, Make { variant }, False, flag, JumpIfFalse { label: Label(7) }, boxed, Return];
    let mut outer = Label(3);
    for _ in 0..LOOPS {
        let header = Label(code.len() as u32);
        code.extend([flag, JumpIfFalse { label: Label(header.0 + 3) }, Loop { label: outer }]);
        outer = header;
    }
    code.extend([True, Store { position: Position(1) }, Loop { label: outer }]);
    set_code(&mut module, &code);
    assert_eq!(value(&module), "Box 5");
}

/// So many values are live across so many jumps that the last of them are pinned.
#[test]
fn values_survive_where_exact_liveness_would_take_too_long() {
    const COUNT: u32 = 1600;
    let mut module = with_code(Flang, &[]);
    let variant = add_variant(&mut module, "Box", 1);
    let mut code: Vec<_> = (1..=COUNT).flat_map(|n| [Int { value: n.into() }, Make { variant }]).collect();
    for _ in 0..COUNT {
        let next = Label(code.len() as u32 + 5);
        code.extend([False, JumpIfTrue { label: next }, Unit, Cell, Pop { count: 1 }]);
    }
    // A call is where the boxes are collected.
    code.extend([Frame, CallDirect { function: FunctionId(1) }]);
    module.functions.push(function(0, 0, &[Int { value: 0 }, Return]));
    code.extend((0..COUNT).flat_map(|at| [Local { position: Position(at) }, Unpack { variant }, Add]));
    code.push(Return);
    set_code(&mut module, &code);
    let outcome = Engine::Collecting.run(&load(&module).unwrap(), &Limits::default(), Io::default()).unwrap();
    assert_eq!(outcome.value().unwrap(), (COUNT * (COUNT + 1) / 2).to_string());
}

#[test]
fn a_call_with_sixteen_million_arguments_is_refused() {
    let mut module = with_code(Flang, &[]);
    let variants: Vec<_> = (0..20).map(|power| add_variant(&mut module, "Wide", 1 << power)).collect();
    let fields = |variant| [Local { position: Position(0) }, Unpack { variant }];
    let mut code = vec![Unit, Make { variant: variants[0] }];
    for &[half, variant] in variants.array_windows() {
        code.extend(fields(half).repeat(2));
        code.extend([Make { variant }, Store { position: Position(0) }]);
    }
    code.push(Builtin { builtin: rows::Builtin::Print });
    code.extend(fields(variants[19]).repeat(31));
    code.extend([Call { count: 31 << 19 }, Return]);
    set_code(&mut module, &code);
    assert_fails(load(&module), ErrorKind::Limit, "operations");
}

#[test]
fn a_call_with_a_closure_checks_its_number_of_upvalues() {
    let with_closure = |closure: &[Instr]| {
        let mut module = with_code(Flang, &[]);
        let call = [Int { value: 1 }, CallWith { function: FunctionId(1) }, Return];
        set_code(&mut module, &[closure, &call].concat());
        let sum = [Upvalue { upvalue: UpvalueId(0) }, Local { position: Position(0) }, Add, Return];
        for (arity, upvalues, code) in [(1, 1, &sum[..]), (3, 1, &[Unit, Return]), (1, 2, &[Unit, Return])] {
            module.functions.push(function(arity, upvalues, code));
        }
        result(&module, &Limits::default()).map_err(|(_, message)| message)
    };
    let nine = Int { value: 9 };
    assert_eq!(with_closure(&[nine, Closure { function: FunctionId(2) }]).unwrap(), "10");
    for other in [&[nine, nine, Closure { function: FunctionId(3) }][..], &[nine], &[nine, Cell]] {
        assert!(with_closure(other).unwrap_err().contains("as many upvalues"));
    }
}

#[test]
fn a_second_entry_runs_with_the_closure_of_its_function() {
    let with_call = |call: &[Instr]| {
        let mut module = with_code(Flang, &[]);
        let closure = [Int { value: 100 }, Closure { function: FunctionId(1) }];
        set_code(&mut module, &[&closure, call, &[Return]].concat());
        let argument = |position| Local { position: Position(position) };
        let sum = [Upvalue { upvalue: UpvalueId(0) }, argument(0), Add, argument(1), Add, Return];
        // With no argument to spare, it calls the running closure, which takes only one.
        let again = [Current, argument(0), argument(1), TailCall { count: 2 }];
        let test = [argument(0), Int { value: 0 }, Eq, JumpIfTrue { label: Label(10) }];
        module
            .functions
            .push(rows::Function { entry: Some(FunctionId(2)), ..function(1, 1, &[Unit, Return]) });
        module.functions.push(function(2, 1, &[&test[..], &sum, &again].concat()));
        result(&module, &Limits::default()).map_err(|(_, message)| message)
    };
    let [zero, one] = [0, 1].map(|value| Int { value });
    assert_eq!(with_call(&[one, one, CallEntry { count: 2 }]).unwrap(), "102");
    assert_eq!(with_call(&[HasEntry { count: 2 }]).unwrap(), "True");
    assert_eq!(with_call(&[HasEntry { count: 3 }]).unwrap(), "False");
    assert!(with_call(&[one, CallEntry { count: 1 }]).unwrap_err().contains("a second entry"));
    assert!(
        with_call(&[zero, one, CallEntry { count: 2 }]).unwrap_err().contains("takes 1 argument, but got 2")
    );
}

#[test]
fn stringify_follows_the_notation_and_ignores_sizes_that_it_does_not_need() {
    let stringify = |count| CallBuiltin { builtin: rows::Builtin::Stringify, count };
    let mut module = with_code(Source, &[True, stringify(1), Return]);
    module.dialect.notation = Notation::Ml;
    assert_eq!(value(&module), "\"True\"");
    assert_eq!(value(&with_code(Source, &[True, False, stringify(2), Return])), "\"true\"");
    let of_array = with_code(Source, &[Array { count: 0 }, False, stringify(2), Return]);
    assert!(result(&of_array, &Limits::default()).unwrap_err().1.contains("sizes"));
}
