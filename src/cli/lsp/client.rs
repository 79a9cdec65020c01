//! What the client can take, and what the server offers it. Whatever a client does not claim, it lacks.

use serde_json::{Value, json};

use super::positions::Encoding;

#[derive(Default)]
pub struct Client {
    pub encoding: Encoding,
    pub takes_markdown_hovers: bool,
    pub takes_related_places: bool,
    pub takes_nested_symbols: bool,
    /// The kinds of symbol and completion beyond the first eighteen.
    pub takes_later_symbol_kinds: bool,
    pub takes_later_completion_kinds: bool,
    pub takes_code_actions: bool,
    pub applies_edits: bool,
    prepares_renames: bool,
}

impl Client {
    pub fn of(capabilities: &Value) -> Self {
        let document = &capabilities["textDocument"];
        let encodings = capabilities["general"]["positionEncodings"].as_array().into_iter().flatten();
        let hover_formats = document["hover"]["contentFormat"].as_array();
        Self {
            encoding: encodings
                .filter_map(|name| serde_json::from_value(name.clone()).ok())
                .next()
                .unwrap_or_default(),
            takes_markdown_hovers: hover_formats
                .is_some_and(|formats| formats.first() == Some(&json!("markdown"))),
            takes_related_places: document["publishDiagnostics"]["relatedInformation"] == true,
            takes_nested_symbols: document["documentSymbol"]["hierarchicalDocumentSymbolSupport"] == true,
            takes_later_symbol_kinds: document["documentSymbol"]["symbolKind"]["valueSet"].is_array(),
            takes_later_completion_kinds: document["completion"]["completionItemKind"]["valueSet"].is_array(),
            takes_code_actions: document["codeAction"]["codeActionLiteralSupport"].is_object(),
            applies_edits: capabilities["workspace"]["applyEdit"] == true,
            prepares_renames: document["rename"]["prepareSupport"] == true,
        }
    }

    /// The answer to `initialize`.
    pub fn offer(&self) -> Value {
        const INCREMENTAL: u8 = 2;
        json!({
            "serverInfo": {"name": "tvm", "version": env!("CARGO_PKG_VERSION")},
            "capabilities": {
                "positionEncoding": self.encoding,
                "textDocumentSync": {"openClose": true, "change": INCREMENTAL},
                "hoverProvider": true,
                "definitionProvider": true,
                "referencesProvider": true,
                "documentHighlightProvider": true,
                "renameProvider": if self.prepares_renames { json!({"prepareProvider": true}) } else { json!(true) },
                "completionProvider": {},
                "signatureHelpProvider": {"triggerCharacters": ["(", ","]},
                "semanticTokensProvider": {"legend": {"tokenTypes": TOKEN_TYPES, "tokenModifiers": []}, "full": true},
                "documentSymbolProvider": true,
                "inlayHintProvider": true,
                "codeActionProvider": if self.takes_code_actions { json!({"codeActionKinds": ["quickfix"]}) } else { json!(true) },
                "executeCommandProvider": {"commands": if self.takes_code_actions { &[][..] } else { &[APPLY_FIX] }},
            },
        })
    }
}

/// The command that stands for a quick fix, in a client that takes no edits as code actions.
pub const APPLY_FIX: &str = "tvm.applyFix";

/// A semantic token names its type by an index into these.
pub const TOKEN_TYPES: [&str; 6] =
    ["variable", "function", "parameter", "enumMember", "type", "typeParameter"];
