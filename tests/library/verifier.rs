//! A module that trips each rule of `bytecode-spec/verifier.md`, in its order.

use num_bigint::BigInt;
use tvm::ErrorKind;
use tvm::Language::{self, Flang, Source, Tifae};
use tvm::internals::Instr::{self, *};
use tvm::internals::{
    self as rows, Constant, ConstantId, Fixity, FunctionId, GlobalId, JumpTable, Label, Module, NameId,
    Position, Site, SiteId, Span, TableId, UpvalueId, Variant, VariantId,
};

use crate::assembly::{add_variant, float, function, load, with_code};
use crate::assert_fails;

const TOO_MANY: u32 = 1 << 24;
const NO_NAME: NameId = NameId(99);
const SECOND: FunctionId = FunctionId(1);

#[track_caller]
fn refuses_code(language: Language, code: &[Instr], rule: &str) {
    assert_fails(load(&with_code(language, code)), ErrorKind::Syntax, rule);
}

/// The module is valid but for the change.
#[track_caller]
fn refuses(language: Language, rule: &str, change: impl FnOnce(&mut Module)) {
    let mut module = with_code(language, &[Unit, Return]);
    load(&module).unwrap();
    change(&mut module);
    assert_fails(load(&module), ErrorKind::Syntax, rule);
}

fn main_of(module: &mut Module) -> &mut rows::Function {
    &mut module.functions[Module::MAIN]
}

fn site(caller: Option<SiteId>) -> Site {
    Site { span: Span::new(0, 0), function: NameId(0), is_tail_call: false, is_library: false, caller }
}

#[test]
fn the_program_is_a_function_without_parameters_or_upvalues() {
    refuses(Tifae, "there is no function", |module| module.functions = vec![].into());
    refuses(Tifae, "has parameters or upvalues", |module| main_of(module).arity = 1);
    refuses(Tifae, "has parameters or upvalues", |module| _ = main_of(module).upvalues.push(NameId(0)));
}

#[test]
fn every_name_and_site_exists() {
    let rule = "a name is out of range";
    refuses(Tifae, rule, |module| _ = module.globals.push(NO_NAME));
    refuses(Tifae, rule, |module| {
        _ = module.variants.push(Variant { name: NO_NAME, fields: 0, fixity: Fixity::Named })
    });
    refuses(Tifae, rule, |module| _ = module.sites.push(Site { function: NO_NAME, ..site(None) }));
    refuses(Tifae, rule, |module| main_of(module).name = NO_NAME);
    refuses(Tifae, rule, |module| main_of(module).local_names.push((Label(0), NO_NAME)));
    refuses(Tifae, rule, |module| {
        module
            .functions
            .push(rows::Function { upvalues: vec![NO_NAME].into(), ..function(0, 0, &[Unit, Return]) });
    });
    refuses(Tifae, "a site is out of range", |module| main_of(module).sites.push((Label(0), SiteId(99))));
}

#[test]
fn constants_fit_the_number_model() {
    let huge = || Constant::Integer(BigInt::from(1) << 100);
    for (language, constant) in [
        (Flang, huge()),
        (Source, huge()),
        (Tifae, Constant::Integer(7.into())),
        (Tifae, Constant::Integer(BigInt::from(1) << TOO_MANY)),
        (Tifae, float(1.0)),
        (Source, Constant::Text(vec![0])),
    ] {
        refuses(language, "a constant does not fit", |module| _ = module.constants.push(constant));
    }
}

#[test]
fn variants_and_functions_are_not_too_wide() {
    let variant = |fields, fixity| Variant { name: NameId(0), fields, fixity };
    refuses(Tifae, "too many variants", |module| {
        module.variants = vec![variant(0, Fixity::Named); TOO_MANY as usize].into();
    });
    refuses(Tifae, "too many fields", |module| _ = module.variants.push(variant(TOO_MANY, Fixity::Named)));
    refuses(Tifae, "lacks two fields", |module| _ = module.variants.push(variant(3, Fixity::Infix)));
    refuses(Tifae, "too wide", |module| _ = module.functions.push(function(TOO_MANY, 0, &[Unit, Return])));
    for (language, arity) in [(Source, 0), (Tifae, 1)] {
        refuses(language, "a variadic function needs", |module| {
            module
                .functions
                .push(rows::Function { is_variadic: true, ..function(arity, 0, &[Unit, Return]) });
        });
    }
}

#[test]
fn a_second_entry_fits_its_function() {
    let with = |rule, arity, entry: Option<rows::Function>| {
        refuses(Source, rule, |module| {
            module
                .functions
                .push(rows::Function { entry: Some(FunctionId(2)), ..function(arity, 1, &[Unit, Return]) });
            if let Some(entry) = entry {
                module.functions.push(entry);
            }
        });
    };
    let (rule, fitting) = ("does not fit its function", function(2, 1, &[Unit, Return]));
    with("a second entry is out of range", 1, None);
    with(rule, 2, Some(fitting.clone()));
    with(rule, 1, Some(function(1, 1, &[Unit, Return])));
    with(rule, 1, Some(function(2, 2, &[Unit, Return])));
    with(rule, 1, Some(rows::Function { is_variadic: true, ..fitting }));
}

#[test]
fn a_chain_of_callers_is_short_and_goes_backward() {
    refuses(Tifae, "does not come before it", |module| module.sites = vec![site(Some(SiteId(0)))].into());
    refuses(Tifae, "too many callers", |module| {
        module.sites =
            (0..=256_u32).map(|index| site(index.checked_sub(1).map(SiteId))).collect::<Vec<_>>().into();
    });
}

#[test]
fn a_functions_text_is_whole_characters() {
    for end in [1, 3] {
        refuses(Source, "text is out of range", |module| {
            module.function_text = "é".into();
            main_of(module).text = Some(Span::new(0, end));
        });
    }
}

#[test]
fn code_is_whole_reachable_and_ends() {
    refuses(Tifae, "unknown opcode", |module| main_of(module).code.push(0xFF));
    refuses(Tifae, "ends in the middle", |module| main_of(module).code.push(0x01));
    refuses(Tifae, "unknown builtin", |module| main_of(module).code.extend([0x06, 0xFF]));
    refuses_code(Tifae, &[Unit, Return, Return], "nothing reaches");
    refuses_code(Tifae, &[Unit], "runs off the end");
    refuses_code(Tifae, &[], "runs off the end");
}

#[test]
fn every_operand_is_in_range() {
    for instr in [
        Int { value: 1 << 62 },
        Const { constant: ConstantId(0) },
        Builtin { builtin: rows::Builtin::Display },
        Local { position: Position(0) },
        Upvalue { upvalue: UpvalueId(0) },
        Global { global: GlobalId(0) },
        Pop { count: TOO_MANY },
        Make { variant: VariantId(0) },
        Switch { table: TableId(0) },
        Closure { function: SECOND },
        Unbound { name: NO_NAME },
        Jump { label: Label(9) },
    ] {
        refuses_code(Tifae, &[instr, Return], "an operand is out of range");
    }
    refuses(Tifae, "an operand is out of range", |module| {
        module.functions.push(function(0, 2, &[Upvalues { upvalue: UpvalueId(1), count: 2 }, Return]));
    });
    refuses(Tifae, "the stack is too deep", |module| {
        let variant = add_variant(module, "Wide", TOO_MANY - 1);
        *main_of(module) = function(0, 0, &[Unit, Unit, Unpack { variant }, Return]);
    });
}

#[test]
fn nothing_pops_a_parameter_or_what_a_handler_keeps() {
    refuses_code(Tifae, &[Return], "underflows");
    refuses(Tifae, "underflows", |module| _ = module.functions.push(function(1, 0, &[Return])));
    refuses_code(Tifae, &[Unit, Try { label: Label(3) }, Throw, Return], "underflows");
}

#[test]
fn paths_agree() {
    let rule = "different stacks or handlers";
    refuses_code(Tifae, &[Unit, Loop { label: Label(0) }], rule);
    refuses_code(Tifae, &[True, JumpIfTrue { label: Label(3) }, Unit, Return], rule);
    refuses_code(Tifae, &[Try { label: Label(2) }, Unit, Return], rule);
}

#[test]
fn only_a_loop_goes_backward() {
    refuses_code(Tifae, &[Jump { label: Label(0) }], "a jump goes backward");
    refuses_code(Tifae, &[Try { label: Label(0) }, Unit, Throw], "a jump goes backward");
    refuses_code(Tifae, &[Loop { label: Label(1) }, Unit, Return], "a loop jumps forward");
}

#[test]
fn handlers_are_closed_once() {
    refuses_code(Tifae, &[EndTry], "no handler is open");
    for end in [
        Return,
        TailCall { count: 0 },
        TailCallDirect { function: Module::MAIN },
        TailCallSpread,
        TailCallEntry { count: 0 },
    ] {
        refuses_code(Source, &[Try { label: Label(4) }, Unit, Unit, end, Return], "with a handler open");
    }
}

#[test]
fn a_store_writes_beneath_its_operand() {
    refuses_code(Tifae, &[Unit, Store { position: Position(0) }, Unit, Return], "overwrites its operand");
}

#[test]
fn jump_tables_are_used_in_order_and_ascend() {
    let with_tables = |rule, used: u32, tables: Vec<Vec<u32>>| {
        refuses(Tifae, rule, |module| {
            add_variant(module, "A", 0);
            add_variant(module, "B", 0);
            *main_of(module) = function(0, 0, &[Unit, Switch { table: TableId(used) }, Unit, Return]);
            for variants in tables {
                let arms = variants.into_iter().map(|variant| (VariantId(variant), Label(2))).collect();
                main_of(module).tables.push(JumpTable { arms, default: Label(2) });
            }
        });
    };
    with_tables("out of order", 1, vec![vec![], vec![]]);
    with_tables("never used", 0, vec![vec![], vec![]]);
    with_tables("not ascending", 0, vec![vec![1, 0]]);
    with_tables("not ascending", 0, vec![vec![1, 1]]);
    with_tables("a variant is out of range", 0, vec![vec![2]]);
}

#[test]
fn direct_calls_and_siblings_fit_their_functions() {
    for call in [CallDirect { function: SECOND }, TailCallDirect { function: SECOND }] {
        let calling = |callee: rows::Function| {
            move |module: &mut Module| {
                module.functions = vec![function(0, 0, &[Frame, Unit, call, Return]), callee].into()
            }
        };
        refuses(Tifae, "without upvalues", calling(function(1, 1, &[Unit, Return])));
        let variadic = rows::Function { is_variadic: true, ..function(1, 0, &[Unit, Return]) };
        refuses(Source, "names a variadic function", calling(variadic));
    }
    for call in [CallWith { function: Module::MAIN }, TailCallWith { function: Module::MAIN }] {
        refuses_code(Tifae, &[Unit, call, Return], "upvalues");
    }
    refuses_code(Tifae, &[Current, Return], "no running closure");
    refuses_code(Tifae, &[Sibling { function: Module::MAIN }, Return], "a sibling needs");
    refuses(Tifae, "a sibling needs", |module| {
        module.functions.push(function(0, 1, &[Sibling { function: FunctionId(2) }, Return]));
        module.functions.push(function(0, 2, &[Unit, Return]));
    });
}

#[test]
fn instructions_fit_the_number_model() {
    let rule = "does not fit the number model";
    for instr in [Int { value: 1 }, Concat, Size, ByteAt] {
        refuses_code(Source, &[Unit, Unit, instr, Return], rule);
    }
    let arrays = [Pair, Head, Tail, SetHead, SetTail, Array { count: 0 }, Element, SetElement, Extend];
    for instr in arrays.into_iter().chain([Null, Identical, CallSpread, TailCallSpread]) {
        refuses_code(Flang, &[Unit, Unit, Unit, instr, Return], rule);
    }
}

#[test]
fn a_module_that_is_too_large_to_load_is_refused_at_once() {
    let mut wide = with_code(Tifae, &[]);
    let variant = add_variant(&mut wide, "Wide", 1 << 20);
    let again = [Unpack { variant }, Make { variant }].repeat(9);
    *main_of(&mut wide) = function(0, 0, &[&[Unit], &again[..], &[Return]].concat());
    assert_fails(load(&wide), ErrorKind::Limit, "16777216 operations");

    let mut long = with_code(Tifae, &[Not]);
    main_of(&mut long).code = main_of(&mut long).code.repeat(TOO_MANY as usize + 1);
    assert_fails(load(&long), ErrorKind::Limit, "16777216 operations");
}
