//! What an editor is told about a text. In these texts, `‸` marks the cursor.

use tvm::Language::{self, Atfae, Flang, Source, Tifae};
use tvm::internals::editor::{Document, Edit, Refusal, Symbol};
use tvm::{Chapter, Compiler, ErrorKind};

fn open(language: Language, marked: &str) -> (Document, usize) {
    (Document::new(Compiler::new(language), &marked.replace('‸', "")), marked.find('‸').unwrap_or(0))
}

fn edited<'e>(text: &str, edits: impl DoubleEndedIterator<Item = &'e Edit>) -> String {
    let mut text = text.replace('‸', "");
    for edit in edits.rev() {
        text.replace_range(edit.range.clone(), &edit.text);
    }
    text
}

#[test]
fn hovering_shows_types_in_each_course_s_notation() {
    let hovers = [
        (Tifae, "val i‸d = x => x; id(1)", "id: [T1] { T1 => T1 }"),
        (Tifae, "val id = x => x; ‸id(1)", "id: [T1] { T1 => T1 }\nhere: Number => Number"),
        (Tifae, "val second = a => ‸b => b; 1", "b: T2"),
        (Tifae, "a => ‸b => b", "b: T2"),
        (Tifae, "val a = 1 +;\n(1 ‸< 2) && true", "Boolean"),
        (Atfae, "enum L { case ‸C(Number, L) }; 1", "C: (Number, L) => L"),
        (Atfae, "enum L {\n case C(Number) }; (x: ‸L) => 1; 1", "enum L"),
        (Atfae, "enum L { case C(Number) }; C(1) match { case C(‸n) => n }", "n: Number"),
        (Source, "function f(s‸) { return s + \"\"; }", "string -> string"),
        (Source, "function id(‸x) { return x; }", "x: T1"),
        (Source, "const compose = (f, ‸g) => x => f(g(x));", "g: T3 -> T1"),
        (Source, "‸math_pow(1, 2);", "math_pow(base, exponent)\nmath_pow: (number, number) -> number"),
        (Source, "// chapter=2\n‸map;", "map(f, xs)"),
        (Source, "// chapter=3\nfunction f(a, b) {\n  return ‸f;\n}", "function f(a, b)"),
        (Flang, "fun id [a] (x : a) -> a = ‸x; 1", "x: a"),
        (Flang, "‸ignore [Integer] 1", "ignore: [a] a -> Unit"),
    ];
    for (language, text, expected) in hovers {
        let (document, cursor) = open(language, text);
        assert_eq!(document.hover(cursor).map(|hover| hover.signature).as_deref(), Some(expected), "{text}");
    }
    let (document, cursor) = open(Tifae, "x => /* ‸x */ x");
    assert!(document.hover(cursor).is_none());
}

#[test]
fn every_predeclared_name_has_help() {
    for compiler in [Compiler::new(Source).chapter(Chapter::Four), Compiler::new(Flang)] {
        let completions = Document::new(compiler, "").completions(0);
        let names: Vec<_> = completions.iter().filter(|completion| completion.kind.is_some()).collect();
        let lacking: Vec<_> =
            names.iter().filter(|name| name.help.is_none()).map(|name| &name.word).collect();
        assert!(names.len() > 10 && lacking.is_empty(), "{lacking:?}");
    }
}

#[test]
fn renaming_changes_one_name_even_in_broken_text() {
    let renames = [
        (Tifae, "val x = 1; val f = x => x; f(‸x)", "y", "val y = 1; val f = x => x; f(y)"),
        (Tifae, "val x‸ = 1; val b = (x 2 x); x", "y", "val y = 1; val b = (y 2 y); y"),
        (Tifae, "val y = 1; val f = ‸x => x; y", "y", "val y = 1; val f = y => y; y"),
        (
            Atfae,
            "enum T { case ‸A() }; A() match { case A() => 1 }",
            "B",
            "enum T { case B() }; B() match { case B() => 1 }",
        ),
        (Source, "\u{FEFF}const ‸a = 1;\r\na;\ra;\r\n", "값", "\u{FEFF}const 값 = 1;\r\n값;\r값;\r\n"),
        (Flang, "data ‸T with con T of T; 1", "U", "data U with con T of U; 1"),
    ];
    for (language, text, new_name, expected) in renames {
        let (document, cursor) = open(language, text);
        assert_eq!(edited(text, document.rename(cursor, new_name).unwrap().iter()), expected);
    }
}

#[test]
fn renaming_refuses_a_name_that_broken_text_may_declare_again() {
    let texts = [
        (Tifae, "val ‸x = 1;\nval f = x => x + ;\nx"),
        (Atfae, "val ‸x = 1;\ndef f(x: Number) = x + 1;\nx"),
        (Source, "const ‸x = 1;\nconst f = (x, z) => x + ;\nx;"),
        (Flang, "let ‸x = 1;\nfun f (x : Integer) = x + 1;\nx"),
    ];
    for (language, text) in texts {
        let (document, cursor) = open(language, text);
        assert_eq!(document.rename(cursor, "y").err(), Some(Refusal::InDoubt { line: 2 }), "{text}");
    }
}

#[test]
fn a_line_that_is_being_typed_leaves_the_later_definitions_alone() {
    let texts = [
        (Source, "const a = math_abs(\nconst b = 2;\nfunction c() { return b; }"),
        (Atfae, "enum a { case N(); case C(Number,\nval b = 1;\ndef c(): Number = b;\nc()"),
        (Flang, "data T with con A of List[\nlet b = 1;\nfun c (n : Integer) -> Integer = n;\nc b"),
    ];
    for (language, text) in texts {
        let names: Vec<_> = open(language, text).0.symbols().into_iter().map(|symbol| symbol.name).collect();
        assert!(names.ends_with(&["b".into(), "c".into()]), "{text}: {names:?}");
    }
}

#[test]
fn nothing_is_completed_where_no_name_can_be() {
    for text in ["\"hel‸lo\";", "1‸", "/* a ‸", "// a‸\n1;", "\"‸\";"] {
        let (document, cursor) = open(Source, text);
        assert!(document.completions(cursor).is_empty(), "{text}");
    }
}

#[test]
fn renaming_refuses_to_change_what_a_name_means() {
    let refusal = |language, text, new_name| {
        let (document, cursor) = open(language, text);
        document.rename(cursor, new_name).err().unwrap_or_else(|| panic!("{text} to {new_name}"))
    };
    assert_eq!(refusal(Tifae, "val ‸a = 1;\nb => a", "b"), Refusal::Captures { line: 2 });
    assert_eq!(refusal(Tifae, "val a = 1;\n‸b => a", "a"), Refusal::Captures { line: 2 });
    assert_eq!(refusal(Tifae, "‸b => unknown", "unknown"), Refusal::Captures { line: 1 });
    assert_eq!(refusal(Source, "const ‸a = 1; display(a);", "display"), Refusal::Captures { line: 1 });
    assert_eq!(refusal(Source, "‸display(1);", "show"), Refusal::Predeclared);
    assert_eq!(refusal(Source, "‸1;", "one"), Refusal::NoName);
    let invalid = [
        (Source, "const ‸a = 1; const b = 2;", "b"),
        (Flang, "let ‸a = 1; 2", "A"),
        (Flang, "let ‸a = 1; 2", "_"),
    ];
    let no_names = ["val", "", "b ", "b = 1; val c", "/**/b", "1"].map(|word| (Tifae, "val ‸a = 1; 2", word));
    for (language, text, new_name) in invalid.into_iter().chain(no_names) {
        assert!(matches!(refusal(language, text, new_name), Refusal::Invalid { .. }), "{new_name}");
    }
}

#[test]
fn completion_offers_what_is_in_scope_while_it_is_being_typed() {
    let cases = [
        (Tifae, "val a = 1; val f = x => x + ‸", "x a"),
        (Tifae, "val a = 1; val f = x => ‸;\nval b = 2; b", "x a"),
        (Tifae, "val a = { val inner = 1; inner }; val a = true; ‸", "a"),
        (Tifae, "val a = 1;\nval f = n => if (n < ‸);\nf", "a n"),
        (Tifae, "val total = 1; (inner => inner)(1) + to‸", "total"),
        (Atfae, "enum T { case A(Number) }; A(1) match { case A(n) => n + ‸ }", "n A T"),
        (Source, "function f(x) {\n  const y = 1;\n  return ‸\n}\nconst later = 1;", "y x later f"),
        (Source, "function f(x) { return x; }\n‸", "f"),
        (Source, "function f(x) {\n  const y = 1;\n  ‸", "y x f"),
        (Flang, "fun f (n : Integer) -> Integer = n + ‸;\nlet z = 1; z", "n f"),
        (Flang, "let a = 1; (* ‸ *) a", ""),
    ];
    for (language, text, expected) in cases {
        let (document, cursor) = open(language, text);
        let completions = document.completions(cursor);
        let own: Vec<_> = completions
            .iter()
            .filter(|it| it.kind.is_some() && it.help.is_none())
            .map(|it| &*it.word)
            .collect();
        assert_eq!(own.join(" "), expected, "{text}");
        assert_eq!(completions.iter().any(|it| it.word == "if"), !expected.is_empty());
    }
}

#[test]
fn hints_fill_in_the_types_that_are_not_written() {
    let cases = [
        (
            Tifae,
            "def f(n) = n < 1; val k = a => b => a; 1",
            "def f(n‹Number›)‹Boolean› = n < 1; val k‹[T1, T2] { T1 => T2 => T1 }› = a‹T1› => b‹T2› => a; 1",
        ),
        (
            Atfae,
            "def f(n: Number): Number = { val m = n; m }; 1",
            "def f(n: Number): Number = { val m‹Number› = n; m }; 1",
        ),
        (
            Source,
            "function f() { return 1; }\r\nconst s = \"\";",
            "function f()‹number› { return 1; }\r\nconst s‹string› = \"\";",
        ),
        (Source, "// chapter=2\nconst a = 1;", "// chapter=2\nconst a = 1;"),
        (
            Flang,
            "let a : Integer = 1; let b = (a, True); let c = +; 1",
            "let a : Integer = 1; let b‹Integer * Bool› = (a, True); let c = +; 1",
        ),
    ];
    for (language, text, expected) in cases {
        let hints = open(language, text).0.hints(0..text.len()).into_iter();
        let edits: Vec<_> = hints
            .map(|hint| Edit { range: hint.offset..hint.offset, text: format!("‹{}›", hint.type_name) })
            .collect();
        assert_eq!(edited(text, edits.iter()), expected);
    }
}

#[test]
fn symbols_nest_as_their_definitions_do() {
    fn outline(symbols: &[Symbol]) -> String {
        symbols.iter().map(|symbol| format!("{}({})", symbol.name, outline(&symbol.children))).collect()
    }
    let cases = [
        (
            Atfae,
            "enum T { case A(); case B() }; def f(n: Number): Number = { val m = n; m }; val = ; val z = 1; z",
            "T(A()B())f(m())z()",
        ),
        (Source, "function f(x) { function g() { const c = 1; } } const a = 1;", "f(g(c()))a()"),
        (
            Flang,
            "type N = Integer; data T with con A; fun f (n : N) -> N = g n and g (n : N) -> N = n; 1",
            "N()T(A())f()g()",
        ),
    ];
    for (language, text, expected) in cases {
        assert_eq!(outline(&open(language, text).0.symbols()), expected);
    }
}

#[test]
fn each_quick_fix_cures_its_problem() {
    let texts = [
        (Tifae, "val total = 1; totl"),
        (Tifae, "1 === 1"),
        (Tifae, "(1 + 2"),
        (Source, "const a = 1\r\na;"),
        (Source, "1 == 1;"),
        (Source, "length(null);"),
        (Source, "// chapter=2\nlet a = 1;"),
        (Flang, "1 − 2"),
    ];
    for (language, text) in texts {
        let document = open(language, text).0;
        let cured = edited(text, document.problems()[0].fix.iter());
        assert!(open(language, &cured).0.problems().is_empty(), "{text} became {cured}");
    }
}

#[test]
fn past_a_limit_there_is_one_problem() {
    let doubling: String = (1..40).map(|n| format!("val f{n} = x => f{0}(f{0}(x));\n", n - 1)).collect();
    let texts = [
        "1 + true; ".repeat(500_000),
        "(".repeat(100_000),
        format!("1 + true; val f0 = x => k => k(x)(x);\n{doubling} f39"),
    ];
    for text in texts.iter().map(|text| text.replace("1 + true; val", "val a = 1 + true; val")) {
        let document = open(Tifae, &text).0;
        let kinds: Vec<_> = document.problems().iter().map(|problem| problem.kind).collect();
        assert_eq!(kinds, [Some(ErrorKind::Limit)], "{}", &text[..30]);
        document.hints(0..text.len());
        document.completions(text.len());
    }
}

#[test]
fn every_answer_about_a_damaged_text_points_into_it() {
    let mut random = fastrand::Rng::with_seed(16);
    for example in ["calculator.atfae", "church.tifae", "sqrt.js", "primes.js", "treesort.flang"] {
        let whole: Vec<char> =
            std::fs::read_to_string(format!("examples/{example}")).unwrap().chars().collect();
        for _ in 0..60 {
            let (mut chars, start) = (whole.clone(), random.usize(..whole.len()));
            let end = whole.len().min(start + random.usize(..40));
            chars.splice(
                start..end,
                random.choice(["", "\r\n", "😀", "(", "}", "\"", "\0", "/*"]).unwrap().chars(),
            );
            let text: String = chars.into_iter().collect();
            let document = open(Language::from_path(example).unwrap(), &text).0;
            let cursor = text.floor_char_boundary(random.usize(..=text.len()));

            let mut ranges = document.references(cursor);
            ranges.extend(document.hover(cursor).map(|hover| hover.range));
            ranges.extend(document.hints(0..text.len()).iter().map(|hint| hint.offset..hint.offset));
            ranges
                .extend(document.symbols().into_iter().flat_map(|symbol| [symbol.range, symbol.name_range]));
            ranges.extend(document.rename(cursor, "fresh").into_iter().flatten().map(|edit| edit.range));
            for problem in document.problems() {
                ranges.extend(
                    problem.related.iter().map(|(range, _)| range.clone()).chain([problem.range.clone()]),
                );
                ranges.extend(problem.fix.iter().map(|fix| fix.range.clone()));
            }
            document.completions(cursor);
            assert!(ranges.into_iter().all(|range| text.get(range).is_some()), "{text}");
        }
    }
}

#[test]
fn a_constructor_is_renamed_in_a_match_whose_value_has_an_error() {
    for parameter in ["Ligth", "Number"] {
        let text = format!(
            "enum Light {{ case Off(); case ‸On(Number) }}
            def level(l: {parameter}): Number = l match {{ case Off() => 0; case On(n) => n }}; level(On(3))"
        );
        let (document, cursor) = open(Atfae, &text);
        let renamed = edited(&text, document.rename(cursor, "Lit").unwrap().iter());
        assert_eq!(renamed, text.replace('‸', "").replace("On(", "Lit("));
    }
}

#[test]
fn a_keyword_is_not_suggested_for_a_type() {
    for (language, text) in
        [(Atfae, "def f(x: Tree): Number = 1; 1"), (Flang, "fun f (x : Data) -> Integer = 1; 1")]
    {
        let (document, _) = open(language, text);
        assert!(document.problems()[0].fix.is_none(), "{}", document.problems()[0].message);
    }
}

#[test]
fn a_digit_after_a_prime_is_part_of_a_name() {
    let (document, cursor) = open(Flang, "fun step'2nd (n : Integer) -> Integer = n + 2;\nstep'2‸");
    assert_eq!(document.completions(cursor)[0].word, "step'2nd");
}

#[test]
fn a_call_that_is_being_typed_shows_its_parameters() {
    let shown = |language, text: &str| {
        let (document, cursor) = open(language, text);
        document
            .signature(cursor)
            .map(|it| format!("{}({}) {}", it.name, it.parameters.join(" "), it.argument))
    };
    let add = "function add(a, b) { return (c => c)(a + b); }\nconst ys = add(x => x, 1);\n";
    for (call, expected) in [
        ("add(‸", Some("add(a b) 0")),
        ("add(math_pow(1, 2), ‸", Some("add(a b) 1")),
        ("add(\"(,\" /* , */ + (1 ‸));", Some("add(a b) 0")),
        ("add(1, math_pow(2, ‸));", Some("math_pow(base exponent) 1")),
        ("add(1, 2)‸;", None),
        ("add(x => { ‸", None),
        ("ys(‸);", None),
    ] {
        assert_eq!(shown(Source, &format!("{add}{call}")).as_deref(), expected, "{call}");
    }
    assert_eq!(shown(Atfae, "val f = (x: Number, y: Number) => x; f(1, ‸)").unwrap(), "f(x y) 1");
}

#[test]
fn hovering_shows_the_comment_above_a_definition() {
    for (language, text, expected) in [
        (
            Tifae,
            "// far\n\n// Adds\n// one.\ndef f(x) = x + 1;\n‸f(1)",
            "// Adds\n// one.\nf: Number => Number",
        ),
        (Tifae, "val a = 1; // of a\ndef f(x) = x + a;\n‸f(1)", "f: Number => Number"),
        (Source, "// chapter=2\nfunction f(x) { return x; }\n‸f(1);", "function f(x) { return x; }"),
        (
            Flang,
            "(* Same. *)\nfun f (x : Integer) -> Integer = x;\n‸f 1",
            "(* Same. *)\nf: Integer -> Integer",
        ),
    ] {
        let (document, cursor) = open(language, text);
        assert_eq!(document.hover(cursor).unwrap().signature, expected);
    }
}

#[test]
fn a_text_may_end_in_ctrl_z_and_a_line_break() {
    for ending in ["\x1A", "\x1A\r\n", "\n\x1A\x1A\n"] {
        assert!(open(Tifae, &format!("1{ending}")).0.problems().is_empty(), "{ending:?}");
    }
}

#[test]
fn a_name_is_not_suggested_where_reading_it_must_fail() {
    for (text, expected) in [
        ("function shrink(limit) { const limits = limts - 1; return limits; }", Some("limit")),
        ("const a = totl; const total = 1;", None),
        ("const total = 1; totl;", Some("total")),
        ("const f = () => totl; const total = 1;", Some("total")),
    ] {
        let (document, _) = open(Source, text);
        let fix = document.problems()[0].fix.as_ref().map(|fix| fix.text.as_str());
        assert_eq!(fix, expected, "{text}");
    }
}

#[test]
fn no_fix_turns_not_into_an_operator_that_binds_tighter() {
    for (language, text) in
        [(Tifae, "val age = 20; if (not age < 18) 1 else 0"), (Source, "const age = 20; not age < 18;")]
    {
        let (document, _) = open(language, text);
        assert!(document.problems()[0].message.contains("!(a < b)"));
        assert!(document.problems().iter().all(|problem| problem.fix.is_none()));
    }
}

/// Each definition is typed a character at a time, between two halves of a correct program.
#[test]
fn a_half_typed_definition_seldom_marks_another_line() {
    let cases: [(Language, &str, &str, &[&str]); 4] = [
        (
            Tifae,
            "val one = 1;\ndef square(x) = x * x;\n",
            "def cube(x) = x * square(x);\nval two = one + 1;\ncube(two)\n",
            &[
                "def power(b) = n =>\n  if (n == 0) 1 else b * power(b)(n - 1);",
                "val twice = f => x => { val y = f(x); f(y) };",
            ],
        ),
        (
            Atfae,
            "enum List { case Nil(); case Cons(Number, List) }\ndef square(x: Number): Number = x * x;\n",
            "def cube(x: Number): Number = x * square(x);\nval two = Cons(2, Nil());\ncube(2)\n",
            &[
                "def sum(l: List): Number = l match {\n  case Nil() => 0\n  case Cons(h, t) => h + sum(t)\n};",
                "enum Tree {\n  case Leaf()\n  case Node(Tree, Number, Tree)\n}",
                "val four = square(2);",
            ],
        ),
        (
            Source,
            "const one = 1;\nfunction square(x) {\n    return x * x;\n}\n",
            "function cube(x) {\n    return x * square(x);\n}\nconst two = one + 1;\ncube(two);\n",
            &[
                "function power(b, n) {\n    if (n === 0) {\n        return 1;\n    } else {\n        return b * power(b, n - 1);\n    }\n}",
                "const greet = name => \"hello, \" + name;",
            ],
        ),
        (
            Flang,
            "let one = 1;\nfun square (x : Integer) -> Integer = x * x;\n",
            "fun cube (x : Integer) -> Integer = x * square x;\nlet two = one + 1;\ncube two\n",
            &[
                "fun sum (xs : List[Integer]) -> Integer =\n  case xs of\n    { Nil => 0 }\n    { h :: t => h + sum t }\n  end;",
                "data Tree with con Leaf con Node of Tree * Tree;",
                "let name = \"a\" @ \"b\";",
            ],
        ),
    ];

    let (mut keystrokes, mut strays) = (0, Vec::new());
    for (language, above, below, definitions) in cases {
        for typed in definitions.iter().flat_map(|whole| (1..=whole.len()).map(|length| &whole[..length])) {
            let (document, _) = open(language, &format!("{above}{typed}\n{below}"));
            let own_lines = above.len()..=above.len() + typed.len();
            keystrokes += 1;
            if document.problems().iter().any(|problem| !own_lines.contains(&problem.range.start)) {
                strays.push(typed);
            }
        }
    }
    assert!(100 * strays.len() < 3 * keystrokes, "{strays:#?}");
}
