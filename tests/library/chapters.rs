//! Source §2 to §4: long and cyclic data under the limits, and state in a session.

use std::time::Duration;

use tvm::internals::Engine;
use tvm::{Chapter, Compiler, Error, ErrorKind, Io, Language, Limits, Session};

use crate::{assert_fails, limits, printed, programs};

fn compiler() -> Compiler {
    Compiler::new(Language::Source).chapter(Chapter::Four)
}

fn run(source: &str, limits: &Limits) -> Result<String, Error> {
    printed(&compiler().compile(source)?, limits)
}

fn session() -> impl FnMut(&str) -> Result<String, Error> {
    let mut session = Session::new(compiler(), Limits::default());
    move |entry| Ok(session.eval(entry, Io::default())?.value().unwrap_or_default().into())
}

#[test]
fn a_checked_program_has_an_empty_type() {
    assert_eq!(compiler().check("null;").unwrap().result, "");
    let program = Compiler::new(Language::Source).compile("// chapter=2\nnull;").unwrap();
    assert_eq!((program.type_name(), program.is_checked()), (None, true));
}

#[test]
fn every_predeclared_function_links_alone_and_prints_its_name() {
    for &chapter in Chapter::ALL {
        let compiler = Compiler::new(Language::Source).chapter(chapter);
        for name in Session::new(compiler.clone(), Limits::default()).names() {
            let program = compiler.compile(format!("{name};")).unwrap();
            assert!(!program.disassemble().contains("unbound"), "{name}");
            let text = printed(&program, &Limits::default()).unwrap();
            let is_hidden = text.starts_with(&format!("function {name}("))
                && text.ends_with("\t[implementation hidden]\n}");
            assert!(is_hidden || text.parse::<f64>().is_ok() || name == "undefined", "{name}: {text}");
        }
    }
}

#[test]
fn only_the_library_functions_that_are_used_are_linked() {
    let listing = compiler().optimise(false).compile("length(null);").unwrap().disassemble();
    assert!(listing.contains("function length") && !listing.contains("function map"), "{listing}");
}

#[test]
fn a_variable_needs_a_cell_only_if_a_closure_shares_it() {
    let has_cell = |source: &str| compiler().compile(source).unwrap().disassemble().contains("cell");
    let sum = "let sum = 0; for (let i = 0; i < n; i = i + 1) { sum = sum + i; }";
    assert!(!has_cell(&format!("n => {{ {sum} return sum; }};")));
    assert!(!has_cell(
        "function next() { n = n + step(); } function step() { return 1; } let n = 0; next; next();"
    ));
    assert!(!has_cell("const fs = []; for (let i = 0; i < 9; i = i + 1) { fs[i] = () => i; }"));
    assert!(has_cell(&format!("n => {{ {sum} return () => sum = sum + 1; }};")));
}

#[test]
fn walks_round_a_ring_end_at_each_limit() {
    let ring = "const r = list(1, 2); set_tail(tail(r), r); const knot = list(1); set_head(knot, knot);";
    let hungry = [
        "map(x => x, r)",
        "reverse(r)",
        "accumulate(pair, null, r)",
        "list_to_string(r)",
        "list_to_string(knot)",
        "equal(knot, knot)",
        "stream_to_list(list_to_stream(r))",
        "apply_in_underlying_javascript(list, r)",
    ];
    for walk in hungry.into_iter().chain(["length(r)", "is_list(r)", "member(3, r)", "equal(r, r)"]) {
        let source = format!("{ring} {walk};");
        assert_fails(run(&source, &limits(|it| it.fuel = Some(1000))), ErrorKind::Limit, "--fuel");
        let hurried = limits(|it| it.timeout = Some(Duration::from_millis(10)));
        assert_fails(run(&source, &hurried), ErrorKind::Limit, "--timeout");
        if hungry.contains(&walk) {
            assert_fails(
                run(&source, &limits(|it| it.max_memory = 4 << 20)),
                ErrorKind::Limit,
                "--max-memory",
            );
        }
    }
}

#[test]
fn printing_shared_pairs_ends_at_each_limit() {
    for print in ["display", "display_list", "list_to_string"] {
        let source =
            format!("let x = null; for (let i = 0; i < 60; i = i + 1) {{ x = list(x, x); }} {print}(x);");
        assert_fails(run(&source, &limits(|it| it.fuel = Some(1000))), ErrorKind::Limit, "--fuel");
        assert_fails(run(&source, &limits(|it| it.max_memory = 2 << 20)), ErrorKind::Limit, "--max-memory");
        let hurried = limits(|it| it.timeout = Some(Duration::from_millis(10)));
        assert_fails(run(&source, &hurried), ErrorKind::Limit, "--timeout");
    }
}

#[test]
fn a_huge_index_meets_the_memory_limit() {
    assert_fails(
        run("const a = []; a[4294967294] = 1;", &Limits::default()),
        ErrorKind::Limit,
        "--max-memory",
    );
}

/// Declares `text`, which is 2ⁿ copies of `open`, then `1`, as many of `close`, and `;`.
fn nested(open: &str, close: &str, n: u32) -> String {
    format!(
        "function doubled(s, n) {{ return n === 0 ? s : doubled(s + s, n - 1); }}
         const text = doubled('{open}', {n}) + '1' + doubled('{close}', {n}) + ';';"
    )
}

#[test]
fn parse_takes_deep_text_within_the_limits() {
    for (open, close, tag) in
        [("[", "]", "array_expression"), ("x =>", "", "lambda_expression"), ("1 +", "", "binary")]
    {
        let source = nested(open, close, 12) + "head(parse(text));";
        assert!(run(&source, &Limits::default()).unwrap().contains(tag));
        assert_fails(run(&source, &limits(|it| it.max_memory = 2 << 20)), ErrorKind::Limit, "--max-memory");
        assert_fails(run(&source, &limits(|it| it.fuel = Some(500))), ErrorKind::Limit, "--fuel");
    }
    let too_deep = nested("(", ")", 16) + "parse(text);";
    assert_fails(run(&too_deep, &Limits::default()), ErrorKind::Limit, "levels of nesting");
    let too_tall = nested("1+", "", 18) + "parse(text);";
    assert_fails(run(&too_tall, &Limits::default()), ErrorKind::Limit, "chained operations");
}

#[test]
fn new_syntax_nests_deeply() {
    for (open, inner, close, value) in [
        ("[", "7", "][0]", "7"),
        ("x = ", "7", "", "7"),
        ("math_abs(...[", "7", "])", "7"),
        ("while (true) { ", "7;", " break; }", "7"),
        ("for (let i = 0; i < 1; i = i + 1) { ", "7;", " }", "7"),
    ] {
        let end = if inner.ends_with(';') { "" } else { ";" };
        let source = format!("let x = 0; {}{inner}{}{end}", open.repeat(1000), close.repeat(1000));
        assert_eq!(run(&source, &Limits::default()).unwrap(), value, "{open}");
    }
}

#[test]
fn the_examples_run_alike_under_constant_collection() {
    for (file, _, source) in
        programs("examples").iter().filter(|(.., source)| source.starts_with("// chapter="))
    {
        let program = Compiler::new(Language::Source).compile(source).unwrap();
        let [plain, collecting] = [Engine::Fused, Engine::Collecting].map(|engine| {
            let mut output = Vec::new();
            let outcome =
                engine.run(&program, &Limits::default(), Io::default().output(&mut output)).unwrap();
            (outcome.value().map(String::from), output)
        });
        assert_eq!(plain, collecting, "{file:?}");
    }
}

#[test]
fn a_variable_is_shared_by_a_session_s_entries() {
    let mut eval = session();
    eval("let n = 1; const get = () => n; const c = 0;").unwrap();
    eval("n = n + 1;").unwrap();
    assert_eq!(eval("[n, get()]").unwrap(), "[2, 2]");
    assert_fails(eval("c = 1;"), ErrorKind::Syntax, "`c` is a constant");
}

#[test]
fn a_function_may_assign_what_a_later_entry_declares() {
    let mut eval = session();
    eval("function next() { return n = n + 1; } function reset() { n = 0; }").unwrap();
    assert_fails(eval("reset()"), ErrorKind::Runtime, "before its declaration");
    assert_fails(eval("const n = 1;"), ErrorKind::Syntax, "declare it with `let`");
    assert_fails(eval("let n = 5; error(n);"), ErrorKind::Runtime, "Error: 5");
    assert_fails(eval("next()"), ErrorKind::Runtime, "before its declaration");
    eval("let n = 10;").unwrap();
    assert_eq!(eval("[next(), n = n * 2, next(), n]").unwrap(), "[11, 22, 23, 23]");
}

#[test]
fn what_a_failed_entry_has_stored_goes_on_working() {
    let mut eval = session();
    eval("const box = [];").unwrap();
    let failing = "const xs = list(1, 2); box[0] = () => length(xs); box[1] = map; error(0);";
    assert_fails(eval(failing), ErrorKind::Runtime, "Error: 0");
    assert_eq!(eval("[box[0](), box[1] === map, map === filter]").unwrap(), "[2, true, false]");
}
