//! Choosing a chapter of Source, in every command.

use crate::{Folder, tvm};

const COUNTER: &str = "let n = 1;\nn = n + 1;\n";

#[test]
fn every_command_takes_the_flag_and_the_line() {
    let folder =
        Folder::new().with("plain.js", COUNTER).with("marked.js", format!("// chapter=3\n{COUNTER}"));
    for command in ["run", "check", "disasm", "disasm --ir", "build", "trace", "bench --runs 1"] {
        assert_eq!(folder.tvm(&format!("{command} --chapter 3 plain.js")).status, 0, "{command}");
        assert_eq!(folder.tvm(&format!("{command} marked.js")).status, 0, "{command}");
        folder.tvm(&format!("{command} plain.js")).fails(3, "`--chapter 3`").fails(3, "`// chapter=3`");
        folder.tvm(&format!("{command} --chapter 2 marked.js")).fails(3, "not in Source §2");
        folder.tvm(&format!("{command} --chapter 5 marked.js")).fails(2, "1, 2, 3 and 4");
    }
    folder.fed("repl --chapter 3 plain.js", "n * 5\n").prints("n = 2\n2\n10\n");
    folder.fed("repl marked.js", "n = 7\n:reload\nn\n").prints("n = 2\n2\n7\nn = 2\n2\n2\n");
    folder.fed("repl --lang source", "// chapter=2\nlist(1)\n").prints("[1, null]\n");
}

#[test]
fn only_a_first_line_with_a_chapter_chooses_one() {
    let status = |start: &str| Folder::new().with("a.js", format!("{start}\nnull;")).tvm("run a.js").status;
    let chosen = ["// chapter=2", "\u{FEFF}// chapter=4\r", "// chapter=3 variant=default"];
    assert_eq!(chosen.map(status), [0; 3]);
    let ignored =
        ["// chapter=5", "// chapter=22", "// chapter=2.3", "// chapter=", " // chapter=2", "\n// chapter=2"];
    assert_eq!(ignored.map(status), [3; 6]);
}

#[test]
fn the_flag_reads_a_marked_file_as_before() {
    let folder = Folder::new().with("a.js", "// chapter=3\nx => x + 1;");
    folder.tvm("check --chapter 1 a.js").prints("number -> number\n");
    tvm("run --chapter 3 --lang tifae -e '1 + 2'").prints("3: Number\n");
}

#[test]
fn later_chapters_have_no_type() {
    let folder = Folder::new().with("a.js", "// chapter=2\nconst xs = list(1, true);\nxs;");
    folder.tvm("build a.js").prints("");
    for file in ["a.js", "a.tvmb"] {
        folder.tvm(&format!("check {file}")).prints("");
        for command in ["check", "run"] {
            let done = folder.tvm(&format!("{command} --json {file}"));
            assert!(done.status == 0 && done.stdout.contains(r#""type":null"#), "{done:?}");
        }
    }
    folder.tvm("check --bindings --explain a.js").prints("xs\n");
}

#[test]
fn the_repl_keeps_an_else_with_its_if() {
    let entry = "if (false) { 1; }\nelse { 2; }\n";
    Folder::new().fed("repl --chapter 2 --lang source", entry).prints("2\n");
    Folder::new().fed("repl --chapter 3 --lang source", entry).prints("2\n");
    Folder::new().fed("repl --chapter 3 --lang source", "if (true) { 1; }\n2\n").prints("1\n2\n");
}

#[test]
fn the_environment_shows_values_as_they_are_now() {
    let entries = "let n = 1; const p = pair(1, 2);\nn = 2; set_head(p, n);\n:env\n";
    let shown = "n = 1\np = [1, 2]\nundefined\nn = 2\np = [2, 2]\n";
    Folder::new().fed("repl --chapter 3 --lang source", entries).prints(shown);
}
