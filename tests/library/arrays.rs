//! Long arrays, whose elements the collector leaves in place.

use tvm::internals::Engine;
use tvm::{Chapter, Compiler, ErrorKind, Io, Language, Limits, Program};

use crate::{assert_fails, limits, printed};

const MEGABYTE: usize = 1 << 20;
const FILLED: &str = "
    function filled(n, element) {
        const a = [];
        for (let i = 0; i < n; i = i + 1) { a[i] = element(i); }
        return a;
    }";

fn compiled(source: &str) -> Program {
    Compiler::new(Language::Source).chapter(Chapter::Four).compile(format!("{FILLED} {source}")).unwrap()
}

fn within(megabytes: usize) -> Limits {
    limits(|it| it.max_memory = megabytes * MEGABYTE)
}

#[test]
fn appending_fills_most_of_the_limit() {
    // Where a block must be copied to grow, it fills less.
    let percent = if cfg!(target_os = "linux") { 80 } else { 34 };
    for megabytes in [2, 23, 40] {
        let length = megabytes * MEGABYTE / 8 * percent / 100;
        let program = compiled(&format!("array_length(filled({length}, i => i));"));
        assert_eq!(printed(&program, &within(megabytes)).unwrap(), length.to_string());
    }
}

#[test]
fn a_gap_takes_eight_bytes_for_each_element() {
    let program = compiled("const memo = []; memo[3000000] = 1; memo[2999999];");
    assert_eq!(printed(&program, &within(28)).unwrap(), "undefined");
    assert_fails(printed(&program, &within(22)), ErrorKind::Limit, "--max-memory");
}

#[test]
fn dead_arrays_make_room_for_any_other_data() {
    let program = compiled(
        "function depth(n) { return n === 0 ? 0 : 1 + depth(n - 1); }
         let total = 0;
         const kept = [];
         for (let turn = 0; turn < 4; turn = turn + 1) {
             total = total + array_length(filled(1000000, i => i));
             kept[turn] = filled(20000, i => i);
             total = total + depth(400000);
         }
         total + kept[0][19999];",
    );
    assert_eq!(printed(&program, &within(16)).unwrap(), "5619999");
}

#[test]
fn growing_in_place_takes_no_collections() {
    let program = compiled("array_length(filled(700000, i => i));");
    let statistics = program.run(&Limits::default(), Io::default()).unwrap().statistics();
    assert!(statistics.minor_collections + statistics.major_collections <= 2, "{statistics:?}");
}

#[test]
fn long_arrays_keep_their_elements_under_every_engine() {
    // Rows of new pairs, inside a table that is long too. Half of them die, and some grow out of a pair or a gap.
    let program = |rows: usize, columns: usize| {
        compiled(&format!(
            "const table = [];
             for (let r = 0; r < {rows}; r = r + 1) {{
                 const row = filled({columns}, i => pair(i, r));
                 const gapped = pair(row, r);
                 gapped[{columns}] = ((...rest) => rest)(...row);
                 gapped[{columns}][{columns}] = gapped;
                 table[math_floor(r / 2) * 1000] = gapped;
             }}
             let sum = 0;
             for (let r = 0; r < {rows} / 2; r = r + 1) {{
                 const gapped = table[r * 1000][{columns}][{columns}];
                 for (let i = 0; i < {columns}; i = i + 1) {{
                     sum = sum + head(gapped[0][i]) + tail(gapped[{columns}][i]) - gapped[1];
                 }}
             }}
             sum;"
        ))
    };
    for engine in Engine::ALL {
        let outcome = engine.run(&program(6, 100), &Limits::default(), Io::default()).unwrap();
        assert_eq!(outcome.value(), Some("14850"));
    }
    assert_eq!(printed(&program(40, 20_000), &Limits::default()).unwrap(), "3999800000");
}
