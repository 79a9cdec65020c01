//! What an analysis knows of a text, whole or broken, and which errors and warnings come of it.

use tvm::Language::{self, Atfae, Flang, Source, Tifae};
use tvm::internals::{Analysis, BinderKind, Span, Subject, analyse};
use tvm::{Compiler, Error, ErrorKind, Io, Limits, Session};

use crate::{programs, run};

fn analysed<T>(language: Language, source: &str, read: impl FnOnce(&mut Analysis) -> T) -> T {
    analyse(&Compiler::new(language), source, read).unwrap()
}

/// The span of `part`, within the first occurrence of `context`.
fn span_of(source: &str, context: &str, part: &str) -> Span {
    let start = source.find(context).unwrap() + context.find(part).unwrap();
    Span::new(start as u32, (start + part.len()) as u32)
}

/// Each use of a declared name as `name@offset->offset`, in source order.
fn links(language: Language, source: &str) -> String {
    analysed(language, source, |analysis| {
        let mut uses = analysis.resolution.uses.clone();
        uses.sort_by_key(|(span, _)| span.start);
        let link = |(span, binder): (Span, _)| {
            let binder = analysis.binder(binder);
            Some(format!("{}@{}->{}", binder.name, span.start, binder.span?.start))
        };
        uses.into_iter().filter_map(link).collect::<Vec<_>>().join(" ")
    })
}

/// Each binder that has a type, as `name: type`.
fn binder_types(language: Language, source: &str) -> Vec<String> {
    analysed(language, source, |analysis| {
        let binders = analysis.binders();
        let typed =
            |id| Some(format!("{}: {}", analysis.binder(id).name, analysis.binder_type(id).unwrap()?));
        binders.filter_map(typed).collect()
    })
}

fn refusal(language: Language, source: &str) -> Error {
    Compiler::new(language).check(source).unwrap_err()
}

fn error_lines(language: Language, source: &str) -> Vec<usize> {
    refusal(language, source).diagnostics().iter().map(|error| error.location().unwrap().line).collect()
}

#[test]
fn every_use_is_linked_to_its_binder() {
    assert_eq!(links(Tifae, "val x = 1; val x = x; (x => x)(x)"), "x@19->4 x@28->23 x@31->15");
    assert_eq!(links(Source, "f(); function f(f) { f; { const f = 1; f; } }"), "f@0->14 f@21->16 f@39->32");
    assert_eq!(
        links(Atfae, "enum E { case A(E) } (A: E) => A match { case A(e) => 1 }"),
        "E@16->5 E@25->5 A@31->22 A@46->14"
    );
    assert_eq!(links(Flang, "data T [a] with con T of a; T [T[Unit]]"), "a@25->8 T@28->20 T@31->5");
}

#[test]
fn every_binder_has_a_kind_a_scope_and_a_type() {
    assert_eq!(
        binder_types(Source, "function f(n) { const s = stringify(n * 2); return s; }"),
        ["f: number -> string", "n: number", "s: string"]
    );
    assert_eq!(
        binder_types(Flang, "data B with con B of Bool; case B True of { B b => 0 } end"),
        ["B: Bool -> B", "b: Bool"]
    );
    let source = "val a = { def f(n) = n + 1; f(1) }; a";
    let binders = analysed(Tifae, source, |analysis| {
        let described = |id| {
            let binder = analysis.binder(id);
            (binder.kind, &source[binder.scope.start as usize..binder.scope.end as usize])
        };
        analysis.binders().map(described).collect::<Vec<_>>()
    });
    assert_eq!(
        binders,
        [
            (BinderKind::Function, "def f(n) = n + 1; f(1) }"),
            (BinderKind::Parameter, "n + 1"),
            (BinderKind::Value, "; a")
        ]
    );
}

#[test]
fn a_broken_text_keeps_the_types_of_its_intact_parts() {
    let texts = [
        (Tifae, "val a = 1 +;\ndef f(n) = (n < 2;\nval b = x => x < 3;\nb(a)", "x < 3", "Boolean"),
        (Atfae, "def f(n: Number): Number = n +;\nval 1;\nval b = f(2) < 3;\nb", "f(2)", "Number"),
        (Source, "let a = 1;\nfunction f(n) {\n  retrun 1;\n  const s = n + \"\";\n", "n + \"\"", "string"),
        (Flang, "fun f (n : Integer) -> Bool = n <;\nlet = 2;\nlet p = (f 1, \"\");\n", "f 1", "Bool"),
    ];
    for (language, source, part, expected) in texts {
        let place = span_of(source, part, part);
        analysed(language, source, |analysis| {
            assert!(analysis.diagnostics.errors.len() >= 2, "{source}");
            assert_eq!(analysis.expression_at(place), Some(place), "{source}");
            assert_eq!(analysis.brief_type(Subject::Expression(place), None).unwrap(), expected, "{source}");
        });
    }
}

#[test]
fn independent_errors_come_in_source_order() {
    let texts = [
        (Tifae, "val a = 1 + true;\nval b = (2;\nval c = d;\nval e = 3 *;\nval f = 4);\na + b + c + e + f"),
        (Atfae, "val a = !1;\ndef b(x: Number) = x;\nval c = d;\nenum E { case }\nval f = 1(2);\nb(a)"),
        (Source, "const a = 1 * \"\";\nconst b = 2\nconst c = d;\nlet e = 3;\nf(a, , b);\na + b + c + e;"),
        (Flang, "let a : Bool = 1;\nlet b = (2;\nlet c = d;\nval e = 3;\nlet f = 1 2;\nb + c + e + f"),
    ];
    for (language, source) in texts {
        assert_eq!(error_lines(language, source), [1, 2, 3, 4, 5], "{}", refusal(language, source));
        let error = refusal(language, source);
        assert_eq!((error.kind(), error.location().unwrap().line), (ErrorKind::Syntax, 2));
    }
}

#[test]
fn one_mistake_is_one_error() {
    let texts = [
        (Tifae, "val a = nothing; a(1) + a(true)"),
        (Tifae, "val x = 1\n(x + 1) * 2"),
        (Tifae, "val b = 1; val b = true +; if (b) 1 else 2"),
        (Tifae, "def f(n) =\n  val a = 1;\n  vla b = 2;\n  a + b + n;\nf(1)"),
        (Atfae, "enum E { case A(); case B() }; A() match { case A() => 1; case C() => 2 }"),
        (Source, "function f(x) { return x ? x + 1 : x - 1; } f(1); f(2);"),
        (Source, "function f(x) {\n  retrun x;\n}\nf(1) + 1;"),
        (Source, "const id = x => x; id(1); id(true); id(\"\"); const z = 0;"),
        (Flang, "data T with con A of Missing; case A 1 of { A n => n @ \"\" } end"),
        (Flang, "let xs : List[Bool] = 1 :: 2 :: Nil [Integer]; 0"),
    ];
    for (language, source) in texts {
        assert_eq!(error_lines(language, source).len(), 1, "{}", refusal(language, source));
    }
}

#[test]
fn at_most_twenty_errors_are_reported_and_a_syntax_error_is_among_them() {
    let lines = |count| "val a = 1 + true;\n".repeat(count);
    let twenty = refusal(Tifae, &(lines(20) + "1"));
    assert!(twenty.diagnostics().len() == 20 && !twenty.to_string().contains("more errors"));

    let source = lines(500) + "1 +";
    assert_eq!(error_lines(Tifae, &source), (1..=19).chain([501]).collect::<Vec<_>>());
    let error = refusal(Tifae, &source);
    assert!(error.kind() == ErrorKind::Syntax && error.to_string().contains("more errors"));
}

#[test]
fn a_fix_cures_its_error() {
    let texts = [
        (Tifae, "vla x = 1; x"),
        (Tifae, "val length = 1; lenght"),
        (Tifae, "val x = (1 + 2;\nx"),
        (Tifae, "(1 + 2))"),
        (Tifae, "2 − 1"),
        (Atfae, "enum E { case Apple() } Apple() match { case Aple() => 1 }"),
        (Source, "const x = 1\nx;"),
        (Source, "if (true) {} 1;"),
        (Source, "function f(n) { if (n) { return 1; } else { 2; } }"),
        (Source, "function f(n) {\n  if (n) {\n    return 1;\n  } else {\n    return 2;\n}\nf(true);"),
        (Flang, "case True of { _ => 1 }"),
        (Flang, "let y = neg 1\ny + 1"),
    ];
    for (language, source) in texts {
        let fix =
            analysed(language, source, |analysis| analysis.diagnostics.errors[0].fix.clone()).expect(source);
        let mut cured = source.to_owned();
        cured.replace_range(fix.span.start as usize..fix.span.end as usize, &fix.replacement);
        assert!(run(language, &cured).is_ok(), "{source} became {cured}");
    }
}

#[test]
fn the_run_without_checks_is_offered_only_where_it_succeeds() {
    let mut offered = 0;
    for file in ["source", "source-beginners", "source-habits"] {
        let cases = std::fs::read_to_string(format!("tests/messages/{file}.txt")).unwrap();
        for (_, source) in cases.split("### ").filter_map(|case| case.split_once('\n')) {
            let compiler = Compiler::new(Source);
            if compiler.check(source).is_err_and(|error| error.to_string().contains("--no-check")) {
                let program = compiler.check_types(false).compile(source).unwrap();
                assert!(program.run(&Limits::default(), Io::default()).is_ok(), "{source}");
                offered += 1;
            }
        }
    }
    assert!(offered >= 4, "{offered}");
}

#[test]
fn correct_programs_raise_no_warning() {
    let folders = std::fs::read_dir("benches/programs").unwrap().map(|folder| folder.unwrap().path());
    let folders: Vec<_> = folders.chain(["examples".into(), "benches/corpus".into()]).collect();
    let all: Vec<_> = folders.iter().flat_map(|folder| programs(folder.to_str().unwrap())).collect();
    assert!(all.len() > 100);
    for (file, language, source) in all {
        assert_eq!(Compiler::new(language).compile(source).unwrap().warnings(), [], "{file:?}");
    }
}

#[test]
fn a_failed_entry_does_not_make_a_def_polymorphic() {
    let mut session = Session::new(Compiler::new(Tifae), Limits::default());
    session.eval("def id(x) = x; id(1)", Io::default()).unwrap();
    for _ in 0..2 {
        assert!(
            session.eval("id(true)", Io::default()).unwrap_err().to_string().contains("`val` generalises")
        );
    }
}
