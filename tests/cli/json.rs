//! `--json`: one object on standard output, whatever happens.

use serde_json::{Value, json};

use crate::{Done, Folder, tvm};

#[track_caller]
pub fn object(done: &Done, status: i32) -> Value {
    assert_eq!((done.status, &*done.stderr), (status, ""));
    serde_json::from_str(&done.stdout).unwrap()
}

#[test]
fn success_has_the_value_the_type_and_the_output() {
    let ran = object(&tvm(r#"run --json --lang flang -e 'print "\"\027\255"; 1 :: Nil [Integer]'"#), 0);
    let expected = json!({"status": "ok", "value": "1 :: Nil", "type": "List[Integer]", "output": "\"\u{1B}\u{FFFD}", "limit": null, "fuel_used": 0, "diagnostics": [], "warnings": []});
    assert_eq!(ran, expected);
    assert_eq!(object(&tvm("run --json --no-check --lang tifae -e 1"), 0)["type"], Value::Null);
    let checked = object(&tvm("check --json --bindings --lang tifae -e 'val a = 1; a < 2'"), 0);
    assert_eq!(
        checked,
        json!({"status": "ok", "value": null, "type": "Boolean", "output": "a: Number\n", "limit": null, "fuel_used": 0, "diagnostics": [], "warnings": []})
    );
}

#[test]
fn each_failure_has_its_status_and_place() {
    let failures = [
        ("\"é\" +;", 3, "syntax", 6),
        ("\"é\" + 1;", 4, "type", 7),
        ("error(1);", 1, "runtime", 1),
        ("  f(1);", 5, "limit", 3),
    ];
    for (line, status, name, column) in failures {
        let folder =
            Folder::new().with("p.js", format!("function f(x) {{ return f(x); }} display(1);\n{line}"));
        let answer = object(&folder.tvm("run -O0 --json --fuel 0 p.js"), status);
        let place = &answer["diagnostics"][0];
        assert_eq!(
            json!([answer["status"], answer["value"], place["file"], place["line"], place["column"]]),
            json!([name, null, "p.js", 2, column])
        );
        assert_eq!(answer["output"], if matches!(status, 1 | 5) { "1\n" } else { "" });
    }
}

#[test]
fn wrong_usage_is_an_object_too() {
    for line in
        ["run --json missing.js", "check --json", "bench --json missing.js", "run --json --fuel much p.js"]
    {
        let answer = object(&tvm(line), 2);
        assert!(answer["status"] == "usage" && answer["diagnostics"][0]["message"].is_string(), "{answer}");
    }
}

#[test]
fn long_output_keeps_characters_that_were_printed_in_halves() {
    let program = r#"fun say (n : Integer) -> Unit = if n == 0 then Unit else { print "a\195"; print "\169"; say (n - 1) }; say 50000"#;
    assert!(
        object(&Folder::new().with("p.flang", program).tvm("run --json p.flang"), 0)["output"]
            == "aé".repeat(50_000)
    );
}

#[test]
fn output_counts_against_the_memory_limit() {
    let answer = object(
        &tvm(
            "run --json --max-memory 1M --lang source -e 'function f(n) { return f(display(n)); } f(1234567);'",
        ),
        5,
    );
    assert!((500_000..1 << 20).contains(&answer["output"].as_str().unwrap().len()));
}

#[test]
fn bench_reports_phases_and_the_heap() {
    let folder = Folder::new().with("p.flang", "fun up (n : Integer) -> List[Integer] = if n == 0 then Nil [Integer] else n :: up (n - 1); up 100000");
    let answer = object(&folder.tvm("bench --json --runs 3 p.flang"), 0);
    let result = &answer["benchmarks"][0];
    assert_eq!(
        json!([result["file"], result["runs"], result["allocated_bytes"]]),
        json!(["p.flang", 3, 2_400_000])
    );
    let phases: Vec<_> = result["phases"].as_object().unwrap().keys().collect();
    assert_eq!(phases, ["check", "compile", "load", "optimise", "parse", "run"]);
    assert!(
        result["minor_collections"].as_u64() > Some(0) && result["min"].as_f64() <= result["max"].as_f64()
    );
}

#[test]
fn every_error_and_warning_has_its_start_and_end() {
    let folder = Folder::new().with("p.tifae", "val a = 1 + true;\nval b = (x =>\n x) 2 +;\na");
    let answer = object(&folder.tvm("check --json p.tifae"), 3);
    let places = |list: &Value| -> Vec<Value> {
        let place = |it: &Value| json!([it["line"], it["column"], it["end_line"], it["end_column"]]);
        list.as_array().unwrap().iter().map(place).collect()
    };
    assert_eq!(places(&answer["diagnostics"]), [json!([1, 13, 1, 17]), json!([3, 8, 3, 9])]);

    let warned = object(&tvm("run --json --lang tifae -e 'val a = 1 20 / 0'"), 1);
    assert_eq!(places(&warned["warnings"]), [json!([1, 11, 1, 13])]);
    let keys = |list: &Value| list[0].as_object().unwrap().keys().cloned().collect::<Vec<_>>();
    assert_eq!(keys(&warned["warnings"]), keys(&warned["diagnostics"]));
    let hidden = object(&tvm("run --json --no-warnings --lang tifae -e 'val a = 1 2'"), 0);
    assert_eq!(hidden["warnings"], json!([]));
}
