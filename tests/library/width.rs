//! Something wide that is used many times costs the sum of the two numbers, and not their product.
//!
//! At these sizes a copy for each use would pass the limit on type size, or show in the bytecode.

use tvm::Language::{self, Atfae, Flang, Source, Tifae};
use tvm::internals::instructions;
use tvm::{Compiler, Limits};

use crate::printed;

const WIDTH: usize = 6000;
/// Its square is within the limit on upvalues.
const CAPTURED: usize = 600;

fn joined(separator: &str, piece: impl Fn(usize) -> String) -> String {
    (0..WIDTH).map(piece).collect::<Vec<_>>().join(separator)
}

fn repeated(separator: &str, piece: &str) -> String {
    vec![piece; WIDTH].join(separator)
}

#[track_caller]
fn stays_small(language: Language, source: String, result: &str) {
    for optimises in [false, true] {
        let program = Compiler::new(language).optimise(optimises).compile(&source).unwrap();
        assert!(program.save().len() < 20 * source.len());
        assert_eq!(printed(&program, &Limits::default()).unwrap(), result);
    }
}

#[test]
fn a_constructor_that_is_named_often() {
    let (fields, uses, ones) = (repeated(", ", "Number"), repeated(" ", "val c = C;"), repeated(", ", "1"));
    let variables = joined(", ", |index| format!("x{index}"));
    let source =
        format!("enum E {{ case C({fields}) }} {uses} c({ones}) match {{ case C({variables}) => x7 }}");
    stays_small(Atfae, source, "1: Number");
}

#[test]
fn a_constructor_that_is_matched_or_applied_often() {
    let ones = repeated(", ", "1");
    for (params, field, arguments) in [("", "Integer", ""), ("[a]", "a", "[Integer]")] {
        let data =
            format!("data T {params} with con C of {} con D; let t = ({ones});", repeated(" * ", field));
        for use_ in [
            "case v of { C _ => 1 } { D => 0 } end".to_owned(),
            "case v of { C t => 1 } { D => 0 } end".to_owned(),
            format!("{{ let c = C {arguments}; 1 }}"),
        ] {
            let source = format!("{data} let v = C {arguments} t; {}", repeated(" + ", &use_));
            stays_small(Flang, source, "6000: Integer");
        }
    }
}

#[test]
fn a_wide_payload_prints_as_a_narrow_one_does() {
    let (fields, values) = (["Integer"; 17].join(" * "), ["1"; 17].join(", "));
    stays_small(Flang, format!("data T with con C of {fields}; C ({values})"), &format!("C ({values}): T"));
}

#[test]
fn a_polymorphic_type_that_is_instantiated_often() {
    let uses = repeated(" ", "let y = f [List[Integer]]; let z = Nil [P[Bool]];");
    let source =
        format!("type P[a] = {}; fun f [a] (x : P[a]) -> Integer = 1; {uses} 1", repeated(" * ", "a"));
    stays_small(Flang, source, "1: Integer");
}

#[test]
fn a_type_with_many_parameters_and_many_constructors() {
    let (params, constructors) =
        (joined(", ", |index| format!("a{index}")), joined(" ", |index| format!("con C{index}")));
    stays_small(Flang, format!("data T [{params}] with {constructors}; 1"), "1: Integer");
}

#[test]
fn a_polymorphic_function_that_is_named_often() {
    let params = joined(", ", |index| format!("x{index}"));
    let (uses, ones) = (repeated(" ", "is_function(f);"), repeated(", ", "1"));
    stays_small(Source, format!("function f({params}) {{ return x7; }} {uses} (true ? f : f)({ones});"), "1");

    let (lambdas, uses) = (joined("", |index| format!("x{index} => ")), repeated(" ", "val g = f;"));
    stays_small(Tifae, format!("val f = {lambdas} 1; {uses} 2"), "2: Number");
}

#[test]
fn a_wide_scheme_prints_and_instantiates_as_a_narrow_one_does() {
    let lambdas: String = (1..=150).map(|index| format!("x{index} => ")).collect();
    let check =
        |body: &str| Compiler::new(Tifae).check(format!("val f = {lambdas} x1; val g = f; {body}")).unwrap();
    assert_eq!(check("g").result, Compiler::new(Tifae).check(format!("{lambdas} x1")).unwrap().result);
    let arguments = "(0)".repeat(149);
    assert_eq!(check(&format!("if (g(true){arguments}) g(1){arguments} else 2")).result, "Number");
    assert!(
        Compiler::new(Tifae).check(format!("val f = {lambdas} x1; (h => k => k(h(1))(h(true)))(f)")).is_err()
    );
}

#[test]
fn a_wide_function_is_applied_once_and_its_result_often() {
    let (params, sum) = (joined(", ", |i| format!("a{i}: Number")), joined(" + ", |i| format!("a{i}")));
    let (args, calls) = (repeated(", ", "1"), repeated(" + ", "g(1)"));
    let source = format!("val f = ({params}) => (x: Number) => x + {sum}; val g = f({args}); {calls}");
    stays_small(Atfae, source, &format!("{}: Number", WIDTH * (WIDTH + 1)));
}

#[test]
fn a_small_function_makes_a_wide_one_at_many_calls() {
    let (params, calls) = (joined(", ", |i| format!("a{i}: Number")), repeated(" ", "val f = make();"));
    let source =
        format!("val make = () => ({params}) => a7; def all(): Number = {{ {calls} 1 }}; all() + all()");
    stays_small(Atfae, source, "2: Number");
}

/// Each function still lists the names of its upvalues, so here only the code is linear.
#[track_caller]
fn has_little_code(language: Language, source: String, result: &str) {
    for optimises in [false, true] {
        let program = Compiler::new(language).optimise(optimises).compile(&source).unwrap();
        assert!(instructions(&program).map(|code| code.len()).sum::<usize>() < 2 * source.len());
        assert_eq!(printed(&program, &Limits::default()).unwrap(), result);
    }
}

fn each_captured(separator: &str, piece: impl Fn(usize) -> String) -> String {
    (0..CAPTURED).map(piece).collect::<Vec<_>>().join(separator)
}

#[test]
fn variables_that_are_passed_down_through_many_closures() {
    let (stages, sum) =
        (each_captured("", |i| format!("x{i} => ")), each_captured(" + ", |i| format!("x{i}")));
    let source = format!("val f = {stages}{sum}; f{}", each_captured("", |i| format!("({i})")));
    has_little_code(Tifae, source, &format!("{}: Number", CAPTURED * (CAPTURED - 1) / 2));
}

#[test]
fn a_large_group_that_captures_many_variables() {
    let bindings = each_captured("", |i| format!("let v{i} = base + {i}; "));
    let group = each_captured(" and ", |i| {
        format!(
            "f{i} (n : Integer) -> Integer = if n == 0 then v{i} else 1 + f{} (n - 1)",
            (i + 1) % CAPTURED
        )
    });
    let source =
        format!("fun go (base : Integer) -> Integer = {{ {bindings} fun {group}; f0 77 }}; go (argc Unit)");
    has_little_code(Flang, source, "154: Integer");
}
