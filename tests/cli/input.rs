//! Choosing a program and its language.

use crate::{Folder, tvm};

#[test]
fn the_extension_names_the_language_in_any_case() {
    let folder = Folder::new().with("a.TIFAE", "x => 1").with("b.Source", "1 / 2;").with("c.txt", "1 / 2");
    folder.tvm("run a.TIFAE").prints("<function>: [T1] { T1 => Number }\n");
    folder.tvm("run b.Source").prints("0.5\n");
    folder.tvm("run --lang flang c.txt").prints("0: Integer\n");
    folder.tvm("run --lang atfae a.TIFAE").fails(3, "ATFAE");
}

#[test]
fn code_comes_from_a_flag_or_standard_input() {
    tvm("run --lang tifae -e '-1 + 3'").prints("2: Number\n");
    Folder::new().fed("run --lang source -", "display(1);\n2;").prints("1\n2\n");
    tvm("run -e 1").fails(2, "--lang");
    Folder::new().fed("run -", "1").fails(2, "--lang");
}

#[test]
fn what_is_no_program_says_so() {
    let folder = Folder::new()
        .with("folder.js/inner", "")
        .with("notes.txt", "1")
        .with("empty.flang", "")
        .with("empty.js", "");
    folder.tvm("run folder.js").fails(2, "is a folder");
    folder.tvm("run missing.js").fails(2, "no such file");
    folder.tvm("run notes.txt").fails(2, "cannot tell the language");
    folder.tvm("run empty.flang").fails(3, "the program is empty");
    folder.tvm("run empty.js").prints("undefined\n");
    folder.tvm("run").fails(2, "FILE");
    folder.tvm("run --no-check empty.flang").fails(2, "--no-check");
    folder.tvm("run --max-memory lots empty.js").fails(2, "256M");
}

#[test]
fn a_file_name_cannot_control_the_terminal() {
    let done = tvm("run 'a\x1B[2J.js'");
    assert!(!done.fails(2, "no such file").stderr.contains('\x1B'));
}

#[test]
fn a_program_reads_its_arguments_and_standard_input() {
    tvm("run --lang flang -e 'arg 1 @ arg 0' -- -q é").prints("\"\\195\\169-q\": String\n");
    let done = Folder::new().fed("run --lang source -e 'prompt(\"who?\") + \"!\";'", "Ada\r\n");
    assert_eq!((&*done.stdout, &*done.stderr), ("\"Ada!\"\n", "who?"));
}
