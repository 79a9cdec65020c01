//! `tvm lsp`, over the protocol. What the answers say is tested with the library; this is about their form.

mod client;

use gen_lsp_types as protocol;
use serde::de::DeserializeOwned;
use serde_json::{Value, json};

use client::{Client, range};

const URI: &str = "file:///my%20hw/%ED%95%9C.tifae";

fn modern() -> Value {
    json!({"textDocument": {
        "hover": {"contentFormat": ["markdown", "plaintext"]},
        "publishDiagnostics": {"relatedInformation": true},
        "documentSymbol": {"hierarchicalDocumentSymbolSupport": true},
        "codeAction": {"codeActionLiteralSupport": {"codeActionKind": {"valueSet": ["quickfix"]}}},
        "rename": {"prepareSupport": true},
    }})
}

fn about(client: &mut Client, method: &str, line: usize, character: usize, more: Value) -> Value {
    let mut params =
        json!({"textDocument": {"uri": URI}, "position": {"line": line, "character": character}});
    params.as_object_mut().unwrap().extend(more.as_object().cloned().unwrap_or_default());
    client.ask(&format!("textDocument/{method}"), params)
}

/// Requires a value to be of a type of the protocol's own model, with no field beyond those of the type.
#[track_caller]
fn fitting<T: DeserializeOwned + serde::Serialize>(value: &Value) -> &Value {
    assert_eq!(&json!(serde_json::from_value::<T>(value.clone()).unwrap()), value);
    value
}

#[test]
fn every_feature_answers_in_the_protocol_s_shapes() {
    let (mut client, offer) = Client::start(modern());
    fitting::<protocol::InitializeResult>(&offer);
    let published = client.open(URI, "tifae", "val twice = n => n * 2;\r\ntwise(1) + true");
    let diagnostics = &fitting::<protocol::PublishDiagnosticsParams>(&published)["diagnostics"];
    assert_eq!(json!([published["uri"], diagnostics[0]["range"]]), json!([URI, range(1, 0, 5)]));
    assert_eq!(
        diagnostics[1]["relatedInformation"][0]["location"],
        json!({"uri": URI, "range": range(1, 9, 10)})
    );

    let mut result =
        |method, line, character, more| about(&mut client, method, line, character, more)["result"].take();
    let hover = result("hover", 0, 5, Value::Null);
    assert_eq!(fitting::<protocol::Hover>(&hover)["contents"]["value"], "```\ntwice: Number => Number\n```");
    let definition = result("definition", 0, 17, Value::Null);
    assert_eq!(fitting::<protocol::Location>(&definition)["range"], range(0, 12, 13));
    let uses = result("references", 0, 12, json!({"context": {"includeDeclaration": false}}));
    assert_eq!(uses, json!([{"uri": URI, "range": range(0, 17, 18)}]));
    let highlights = result("documentHighlight", 0, 12, Value::Null);
    assert_eq!(fitting::<Vec<protocol::DocumentHighlight>>(&highlights)[1]["range"], range(0, 17, 18));
    assert_eq!(result("prepareRename", 0, 13, Value::Null), range(0, 12, 13));
    let renamed = result("rename", 0, 12, json!({"newName": "m"}));
    assert_eq!(
        fitting::<protocol::WorkspaceEdit>(&renamed)["changes"][URI][1],
        json!({"range": range(0, 17, 18), "newText": "m"})
    );
    let completions = result("completion", 1, 2, Value::Null);
    assert_eq!(fitting::<Vec<protocol::CompletionItem>>(&completions)[0]["label"], "twice");
    let symbols = result("documentSymbol", 0, 0, Value::Null);
    assert_eq!(fitting::<Vec<protocol::DocumentSymbol>>(&symbols)[0]["selectionRange"], range(0, 4, 9));
    let hints = result("inlayHint", 0, 0, json!({"range": range(0, 10, 20)}));
    assert_eq!(
        fitting::<Vec<protocol::InlayHint>>(&hints),
        &json!([{"position": {"line": 0, "character": 13}, "label": ": Number", "kind": 1}])
    );
    let fixes = result("codeAction", 0, 0, json!({"range": range(1, 2, 2), "context": {"diagnostics": []}}));
    assert_eq!(fitting::<Vec<protocol::CodeAction>>(&fixes)[0]["title"], "Replace `twise` with `twice`");
    assert_eq!(about(&mut client, "rename", 0, 12, json!({"newName": "if"}))["error"]["code"], -32803);
}

#[test]
fn a_client_without_capabilities_gets_only_the_basics() {
    let (mut client, offer) = Client::start(json!({"workspace": {"applyEdit": true}}));
    assert_eq!(offer["capabilities"]["renameProvider"], true);
    let published = client.open(URI, "", "val a = { val b = 1; b };\na === 1 + true");
    assert!(!published.to_string().contains("relatedInformation"));
    assert_eq!(
        about(&mut client, "hover", 0, 4, Value::Null)["result"]["contents"],
        json!({"kind": "plaintext", "value": "a: Number"})
    );
    let symbols = about(&mut client, "documentSymbol", 0, 0, Value::Null);
    assert_eq!(fitting::<Vec<protocol::SymbolInformation>>(&symbols["result"])[1]["containerName"], "a");

    let fixes = about(
        &mut client,
        "codeAction",
        0,
        0,
        json!({"range": range(1, 2, 3), "context": {"diagnostics": []}}),
    );
    let command = &fitting::<Vec<protocol::Command>>(&fixes["result"])[0];
    assert_eq!(client.ask("workspace/executeCommand", command.clone()).get("result"), Some(&Value::Null));
    assert_eq!(
        client.heard[0]["params"]["edit"]["changes"][URI],
        json!([{"range": range(1, 2, 5), "newText": "=="}])
    );
}

#[test]
fn positions_are_in_the_encoding_that_was_agreed() {
    for (offered, agreed, start) in [
        (json!(null), "utf-16", 14),
        (json!(["utf-7", "utf-8"]), "utf-8", 18),
        (json!(["utf-32"]), "utf-32", 13),
    ] {
        let (mut client, offer) = Client::start(json!({"general": {"positionEncodings": offered}}));
        assert_eq!(offer["capabilities"]["positionEncoding"], agreed);
        let published = client.open("untitled:Untitled-1", "tifae", "// é\r\n\r/* 😀한 */ 1 + true");
        assert_eq!(published["diagnostics"][0]["range"], range(2, start, start + 4));
        let changes =
            json!([{"range": range(2, start, 999), "text": "x"}, {"range": range(0, 99, 99), "text": "\n"}]);
        client.change("untitled:Untitled-1", 2, changes);
        assert_eq!(client.receive()["params"]["diagnostics"][0]["range"], range(3, start, start + 1));
    }
}

#[test]
fn javascript_is_source_only_if_it_says_so() {
    let (mut client, _) = Client::start(modern());
    let mut errors =
        |uri, language, text| client.open(uri, language, text)["diagnostics"].as_array().unwrap().len();
    assert_eq!(errors("file:///a.js", "javascript", "var a;"), 0);
    assert_eq!(errors("file:///b.js", "javascript", "// chapter=2\nvar a;"), 1);
    assert_eq!(errors("file:///c.js", "source", "var a;"), 1);
    assert_eq!(errors("file:///d.SOURCE?x#y", "plaintext", "var a;"), 1);
    assert_eq!(errors("file:///e.js", "source", "function f() { return f(); } display(f());"), 0);
    client.notify("textDocument/didClose", json!({"textDocument": {"uri": "file:///c.js"}}));
    assert_eq!(client.receive()["params"], json!({"uri": "file:///c.js", "diagnostics": []}));
}

#[test]
fn a_burst_of_edits_is_checked_at_its_end() {
    let (mut client, _) = Client::start(modern());
    client.open(URI, "tifae", "1");
    for version in 2..=1000 {
        client.change(URI, version, json!([{"text": format!("x{version}")}]));
    }
    about(&mut client, "hover", 0, 0, Value::Null);
    let last = &client.heard.last().unwrap()["params"];
    assert!(client.heard.len() < 500 && last["version"] == 1000 && last.to_string().contains("x1000"));
}

#[test]
fn a_malformed_message_gets_an_error_and_the_server_goes_on() {
    let (mut client, _) = Client::start(modern());
    let malformed = [
        ("{nonsense", json!([null, -32700])),
        ("[1]", json!([null, -32600])),
        (r#"{"jsonrpc":"2.0","id":"a"}"#, json!(["a", -32600])),
        (r#"{"jsonrpc":"2.0","id":1.5,"method":"shutdown"}"#, json!([1.5, -32600])),
        (r#"{"jsonrpc":"2.0","id":"b","method":"$/unknown"}"#, json!(["b", -32601])),
        (r#"{"jsonrpc":"2.0","id":"c","method":"textDocument/hover","params":[]}"#, json!(["c", -32602])),
    ];
    for (body, expected) in malformed {
        client.send(body);
        let reply = client.receive();
        assert_eq!(json!([reply.get("id").unwrap(), reply["error"]["code"]]), expected, "{body}");
    }
    client.write("Content-Length: many\r\n\r\n{}");
    assert_eq!(client.receive()["error"]["code"], -32700);
    client.notify("$/unknown", json!({}));
    client.send(r#"{"jsonrpc":"2.0","id":null,"error":{"code":1,"message":""}}"#);
    assert_eq!(about(&mut client, "hover", 0, 0, Value::Null).get("result"), Some(&Value::Null));
    assert_eq!(client.heard, [] as [Value; 0]);

    let opened = json!({"jsonrpc": "2.0", "method": "textDocument/didOpen", "params": {"textDocument": {"uri": URI, "text": "/*HALF*/ x"}}});
    client.send(&opened.to_string().replace("HALF", r"\ud83d"));
    assert_eq!(client.receive()["params"]["diagnostics"][0]["range"], range(0, 6, 7));
}

#[test]
fn the_server_keeps_to_its_life_cycle() {
    let mut early = Client::spawn();
    assert_eq!(early.ask("shutdown", Value::Null)["error"]["code"], -32002);
    early.notify("textDocument/didOpen", json!({"textDocument": {"uri": URI, "text": "x"}}));
    assert_eq!(early.exit(), Some(1));

    let (mut client, _) = Client::start(json!({}));
    assert_eq!(client.ask("initialize", json!({}))["error"]["code"], -32600);
    assert_eq!(client.ask("shutdown", Value::Null).get("result"), Some(&Value::Null));
    assert_eq!(about(&mut client, "hover", 0, 0, Value::Null)["error"]["code"], -32600);
    assert_eq!(client.exit(), Some(0));

    let (mut abandoned, _) = Client::start(json!({}));
    assert_eq!(abandoned.server.wait().unwrap().code(), Some(1));
}

#[test]
fn warnings_can_be_turned_off() {
    let counts = [&[][..], &["--no-warnings"]].map(|flags| {
        let mut client = Client::with_flags(flags);
        client.ask("initialize", json!({"capabilities": {}}));
        let published = client.open("file:///a.js", "source", "function f(x) { return x; x + 1; }\nf(1);");
        published.to_string().matches("severity").count()
    });
    assert!(counts[0] > 0 && counts[1] == 0, "{counts:?}");
}

#[test]
fn names_are_coloured_and_calls_explained() {
    let (mut client, _) = Client::start(modern());
    client.open(URI, "tifae", "/* 한 */ def f(n) = n;\n f(1)");
    let tokens = about(&mut client, "semanticTokens/full", 0, 0, json!({}));
    let expected = [[0, 12, 1, 1, 0], [0, 2, 1, 2, 0], [0, 5, 1, 2, 0], [1, 1, 1, 1, 0]].concat();
    assert_eq!(fitting::<protocol::SemanticTokens>(&tokens["result"])["data"], json!(expected));
    let help = about(&mut client, "signatureHelp", 1, 3, json!({}));
    assert_eq!(fitting::<protocol::SignatureHelp>(&help["result"])["signatures"][0]["label"], "f(n)");
}

#[test]
fn an_edit_is_not_sent_to_a_client_that_cannot_apply_it() {
    let (mut client, _) = Client::start(json!({}));
    let answer =
        client.ask("workspace/executeCommand", json!({"command": "tvm.applyFix", "arguments": [{}]}));
    assert!(answer["error"]["message"].as_str().unwrap().contains("applyEdit") && client.heard.is_empty());
}

#[cfg(unix)]
#[test]
fn the_server_ends_with_the_editor_s_process() {
    let mut editor = std::process::Command::new("sleep").arg("60").spawn().unwrap();
    let mut client = Client::spawn();
    client.ask("initialize", json!({"processId": editor.id(), "capabilities": {}}));
    editor.kill().and_then(|()| editor.wait()).unwrap();
    let _still_open = client.server.stdin.take();
    assert_eq!(client.server.wait().unwrap().code(), Some(1));
}
