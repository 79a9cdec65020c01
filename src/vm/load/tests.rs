//! The checker refuses code that is broken in each way that it is there to find.

use super::select::Selector;
use super::*;
use crate::bytecode::{Function, Instr, Label, Position, verify};
use crate::model::{Dialect, NameId, Notation, Numbers, ResultLine};
use crate::syntax::SourceMap;
use crate::vm::dispatch::table::{Add, Move};
use crate::vm::dispatch::{self, Distance};
use crate::vm::slots::{Action, Slot, Source};

/// `f(x) = if true then x + f(x) else x`, which becomes
///
/// ```text
/// 2  s1 = true            5  s1 = f(s2)       8  return s0
/// 3  unless s1 -> 8       6  s0 = s0 + s1
/// 4  s2 = s0              7  return s0
/// ```
fn example() -> Verified {
    let function = |arity, code: &[Instr]| {
        let mut function = Function { arity, ..Function::default() };
        for instr in code {
            instr.encode(&mut function.code);
        }
        function
    };
    let (x, call) = (Instr::Local { position: Position(0) }, Instr::CallDirect { function: FunctionId(1) });
    let test = [Instr::True, Instr::JumpIfFalse { label: Label(8) }];
    let body = [&test[..], &[x, Instr::Frame, x, call, Instr::Add, Instr::Return, x, Instr::Return]].concat();
    let mut names = Table::<NameId, String>::default();
    names.push("f".into());
    verify(Module {
        dialect: Dialect { numbers: Numbers::Exact, notation: Notation::Scala },
        result_type: None,
        result_line: ResultLine::Value,
        names,
        constants: Table::default(),
        variants: Table::default(),
        globals: Table::default(),
        functions: vec![function(0, &[Instr::Unit, Instr::Return]), function(1, &body)].into(),
        function_text: String::new(),
        sites: Table::default(),
        sources: SourceMap::new(Arc::default()),
    })
    .unwrap()
}

/// What the checker says once the slot code, and then the rows chosen for it, have been changed.
fn verdict(change_code: impl FnOnce(&mut [SlotInstr]), change_rows: impl FnOnce(&mut [Row])) -> String {
    let verified = example();
    let module = verified.module();
    let constants = Constants::of(module, &module.own_linkage());
    let mut code = SlotCode::of(&verified, &constants, Translation::Combined).unwrap();
    change_code(&mut code.instrs);
    let globals = Table::default();
    let mut selector = Selector::new(module, &code, &constants, &globals);
    let mut rows: Vec<_> =
        (0..code.instrs.len()).map(|index| selector.select(Address::new(index)).0).collect();
    change_rows(&mut rows);
    check::module(module, &code, &rows, &[]).err().unwrap_or_default()
}

#[test]
fn the_example_is_sound() {
    assert_eq!(verdict(|_| {}, |_| {}), "");
}

#[test]
fn a_slot_must_be_written_before_it_is_read() {
    let verdict = verdict(|code| code[8].inputs[0] = Source::Slot(Slot(2)), |_| {});
    assert_eq!(verdict, "a root may hold no value, at instruction 3");
}

#[test]
fn a_slot_must_be_in_the_frame() {
    let verdict = verdict(|code| code[6].outputs[0] = Slot(40), |_| {});
    assert_eq!(verdict, "a slot is out of range, at instruction 6");
}

#[test]
fn nothing_may_be_live_where_a_callee_will_be() {
    let lower = |code: &mut [SlotInstr]| {
        let Action::Call { frame, .. } = &mut code[5].action else { panic!("it is a call") };
        *frame = Slot(1);
        code[5].inputs[0] = Source::Slot(Slot(1));
        code[4].outputs[0] = Slot(1);
    };
    assert_eq!(verdict(lower, |_| {}), "a call overwrites a slot that is live, at instruction 5");
}

#[test]
fn a_row_may_read_only_roots() {
    let row = Add { left: Slot(0).into(), right: Slot(3).into(), to: Slot(0).into() };
    assert_eq!(
        verdict(|_| {}, |rows| rows[6] = row.into()),
        "a slot that is read is no root, at instruction 6"
    );
}

#[test]
fn a_row_must_write_and_jump_as_its_instruction_does() {
    let row = Move { from: Slot(0).into(), to: Slot(1).into() };
    assert_eq!(verdict(|_| {}, |rows| rows[4] = row.into()), "a row writes other slots, at instruction 4");
    let elsewhere = |rows: &mut [Row]| {
        let Row::IfBool(row) = &mut rows[3] else { panic!("it is a test") };
        row.target = dispatch::Branch(Distance::between(Address(3), Address(7)));
    };
    assert_eq!(verdict(|_| {}, elsewhere), "a row jumps elsewhere, at instruction 3");
}

#[test]
fn a_call_must_return_to_its_own_frame() {
    let shifted = |rows: &mut [Row]| {
        let Row::CallDirect(row) = &mut rows[5] else { panic!("it is a call") };
        row.call = dispatch::CallDirect::new(
            dispatch::NewFrame::new(Slot(3), Slot(1)),
            Distance::between(Address(5), Address(2)),
        );
    };
    assert_eq!(verdict(|_| {}, shifted), "a call would return to another frame, at instruction 5");
}
