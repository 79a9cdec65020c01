//! What each pass of the optimiser makes of a small program, in the round where it first changes it.

use tvm::Language::{self, Atfae, Flang, Source, Tifae};
use tvm::internals::{Pass, optimiser_steps};
use tvm::{Compiler, Io, Limits};

/// Every variable and label is numbered afresh by first appearance, so that a pass which only renames is
/// seen to change nothing.
fn renumbered(core: &str) -> String {
    let (mut out, mut seen, mut rest) = (String::new(), Vec::new(), core);
    while let Some(start) = rest.find(['%', 'L']) {
        let digits = rest[start + 1..].chars().take_while(char::is_ascii_digit).count();
        let (number, after) = rest[start..].split_at(1 + digits);
        out += &rest[..=start];
        if digits > 0 {
            if !seen.contains(&number) {
                seen.push(number);
            }
            out += &seen.iter().position(|&known| known == number).unwrap().to_string();
        }
        rest = after;
    }
    out + rest
}

#[track_caller]
fn pin(name: &str, pass: Pass, language: Language, source: &str, value: &str) {
    let compiler = Compiler::new(language);
    let steps = optimiser_steps(&compiler, source).unwrap();
    let change = steps.windows(2).find_map(|pair| {
        let (before, after) = (renumbered(&pair[0].1), renumbered(&pair[1].1));
        (pair[1].0 == Some(pass) && before != after).then_some((before, after))
    });
    let (before, after) = change.unwrap_or_else(|| panic!("{pass:?} never changes the program"));
    insta::with_settings!({ snapshot_path => "passes", prepend_module_to_snapshot => false, omit_expression => true }, {
        insta::assert_snapshot!(name, format!("{source}\n\n; before\n{before}\n; after\n{after}"));
    });
    let outcome = compiler.compile(source).unwrap().run(&Limits::default(), Io::default()).unwrap();
    assert_eq!(outcome.value(), Some(value));
}

#[test]
fn uncurry() {
    pin("uncurry", Pass::Uncurry, Tifae, "val f = a => unused => b => a - b; f(5)(0)(3)", "2");
}

#[test]
fn dead() {
    pin("dead", Pass::Dead, Tifae, "val unused = x => x; val may_fail = 1 / 1; val copy = 2; 3", "3");
}

#[test]
fn groups() {
    let source = "fun even (n : Integer) -> Bool = n == 0 || odd (less n)
and odd (n : Integer) -> Bool = 0 < n && even (less n)
and less (n : Integer) -> Integer = n - 1;
even 4";
    pin("groups", Pass::Groups, Flang, source, "True");
}

#[test]
fn flatten() {
    let source = "fun f (p : Integer * Integer) -> Integer = case p of { (a, b) => a - b } end; f (5, 3)";
    pin("flatten", Pass::Flatten, Flang, source, "2");
}

#[test]
fn loops() {
    let source =
        "def count(n: Number, step: Number): Number = if (n < 0) n else count(n - step, step); count(7, 2)";
    pin("loops", Pass::Loops, Atfae, source, "-1");
}

#[test]
fn specialise() {
    let source = "function sum(f, n) { return n === 0 ? 0 : f(n) + sum(f, n - 1); } sum(x => x * x, 3);";
    pin("specialise", Pass::Specialise, Source, source, "14");
}

#[test]
fn simplify() {
    let source = "enum Box { case Box(Number) }
val open = (b: Box) => b match { case Box(n) => n };
def f(x: Number): Number = open(Box(x)) * (1 + 2);
f(5) + f(6)";
    pin("simplify", Pass::Simplify, Atfae, source, "33");
}

#[test]
fn unroll() {
    pin("unroll", Pass::Unroll, Tifae, "def sum(n) = if (n == 0) 0 else n + sum(n - 1); sum(5)", "15");
}

#[test]
fn joins() {
    pin("joins", Pass::Joins, Tifae, "def f(x) = if (0 < x && x < 9) x * 2 else x * 3; f(5) + f(10)", "40");
}

#[test]
fn lift() {
    let source = "def f(x) = { def go(n) = if (n == 0) x else go(n - 1) + go(n - 1); go(3) }; f(1) + f(2)";
    pin("lift", Pass::Lift, Tifae, source, "24");
}

#[test]
fn entries() {
    let source = "def pick(k) = if (k < 2) a => b => a - b * k else pick(k - 1 + 0 * pick(0)(k)(k + 1)); pick(2)(9)(4)";
    pin("entries", Pass::Entries, Tifae, source, "5");
}

/// `m` is computed between the calls of `pick(0)(k)(m)`, and used after them.
#[test]
fn a_chain_with_a_value_that_escapes_gets_no_guard() {
    let source = "def pick(k) = if (k < 2) a => b => a - b * k
  else { val g = pick(0)(k); val m = k + 1; pick(g(m) - m) };
pick(2)(9)(4)";
    pin("entries-escape", Pass::Entries, Tifae, source, "13");
}

#[test]
fn a_chain_whose_later_argument_is_a_call_asks_for_a_full_entry() {
    let source = "def pick(k) = if (k < 2) a => b => a - b * k else pick(pick(0)(k)(pick(1)(k)(k)) - 1);
pick(2)(9)(4)";
    pin("entries-call", Pass::Entries, Tifae, source, "5");
}

#[test]
fn variables() {
    let source = "// chapter=3\nlet n = 1; while (n < 99) { n = n * 2; } n;";
    pin("variables", Pass::Variables, Source, source, "128");
}

#[test]
fn peel() {
    let source = "// chapter=3
function fill(table, i) { for (let j = 0; j < 9; j = j + 1) { table[i][j] = 7; } return table; }
fill([[]], math_floor(math_random()))[0][8];";
    pin("peel", Pass::Peel, Source, source, "7");
}

#[test]
fn reuse() {
    let source = "// chapter=3
const table = [[1], [2], [3]];
const i = math_floor(math_random());
table[i + 1][0] * table[i + 1][0];";
    pin("reuse", Pass::Reuse, Source, source, "4");
}

#[test]
fn schedule() {
    let source =
        "function turn(x, y) { const p = x * y; return p > 99 ? p : turn(p + 1, y + x); } turn(1, 2);";
    pin("schedule", Pass::Schedule, Source, source, "976");
}

/// The upvalues of each function that has some, as its listing names them.
fn upvalue_names(language: Language, source: &str) -> Vec<String> {
    let listing = Compiler::new(language).compile(source).unwrap().disassemble();
    listing.lines().filter_map(|line| Some(line.split_once(", upvalues ")?.1.to_owned())).collect()
}

#[test]
fn a_temporary_takes_the_name_of_the_variable_that_it_replaces() {
    let names = |body: &str| {
        let source = format!(
            "enum Box {{ case Box(Number) }}
val hold = (held: Number) => () => held;
val twice = (step: Number => Number) => () => step;
def far(early: Number): Number => Number = (late: Number) => if (late < 0) early else 1 + far(late)(early);
(n: Number) => {body}"
        );
        upvalue_names(Atfae, &source)
    };
    assert_eq!(names("hold(n + 1)"), ["held"], "an argument");
    assert_eq!(names("hold(if (n < 0) 1 else n)"), ["held"], "a join's parameter");
    assert_eq!(names("twice((x: Number) => x + n)"), ["n", "step"], "an anonymous function");
    assert_eq!(names("Box(n + 1) match { case Box(field) => () => field }"), ["field"], "a field");
    assert_eq!(names("{ val g = far(n + 1); () => g(2) }"), ["early"], "an early argument of a curried call");
    assert_eq!(names("{ val own = n + 1; hold(own) }"), ["own"], "a variable keeps its own name");
}
