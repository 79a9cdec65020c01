//! Each request about a text, in the protocol's shapes.

use std::ops;

use lsp_server::ErrorCode;
use serde::de::DeserializeOwned;
use serde_json::{Value, json};
use tvm::internals::editor::{Completion, Document, Edit, NameKind, Problem, Refusal, Symbol};
use tvm::internals::shortened;

use super::client::{APPLY_FIX, Client, TOKEN_TYPES};
use super::positions::{Lines, Position, Range};
use crate::json::Status;
use crate::report::hides_warnings;

/// Every symbol inside a definition repeats its name.
const MAX_CONTAINER_NAME: usize = 200;

pub struct Failure(pub ErrorCode, pub String);

pub type Answer = Result<Value, Failure>;
type Feature = fn(&Features, &Value) -> Answer;

/// An analysed text, and the client that asks about it.
pub struct Features<'f> {
    pub client: &'f Client,
    pub uri: &'f str,
    pub text: &'f str,
    pub document: &'f Document,
    pub lines: &'f Lines,
}

pub fn named(method: &str) -> Result<Feature, Failure> {
    Ok(match method {
        "textDocument/hover" => hover,
        "textDocument/definition" => definition,
        "textDocument/references" => references,
        "textDocument/documentHighlight" => highlights,
        "textDocument/prepareRename" => prepare_rename,
        "textDocument/rename" => rename,
        "textDocument/completion" => completions,
        "textDocument/signatureHelp" => signature,
        "textDocument/semanticTokens/full" => semantic_tokens,
        "textDocument/documentSymbol" => symbols,
        "textDocument/inlayHint" => hints,
        "textDocument/codeAction" => fixes,
        _ => return Err(Failure(ErrorCode::MethodNotFound, format!("tvm has no method `{method}`"))),
    })
}

pub fn parameter<T: DeserializeOwned>(params: &Value, name: &str) -> Result<T, Failure> {
    T::deserialize(&params[name])
        .map_err(|error| Failure(ErrorCode::InvalidParams, format!("`{name}` is wrong: {error}")))
}

impl Features<'_> {
    pub fn diagnostics(&self) -> Vec<Value> {
        self.problems().map(|problem| self.diagnostic(problem)).collect()
    }

    fn problems(&self) -> impl Iterator<Item = &Problem> {
        self.document.problems().iter().filter(|problem| problem.kind.is_some() || !hides_warnings())
    }

    fn diagnostic(&self, problem: &Problem) -> Value {
        const ERROR: u8 = 1;
        const WARNING: u8 = 2;
        let (range, severity) =
            (self.lines.range(&problem.range), if problem.kind.is_some() { ERROR } else { WARNING });
        let mut diagnostic =
            json!({"range": range, "severity": severity, "source": "tvm", "message": problem.message});
        if let Some(kind) = problem.kind {
            diagnostic["code"] = json!(Status::from(kind));
        }
        if self.client.takes_related_places && !problem.related.is_empty() {
            let related =
                |(place, label): &(_, String)| json!({"location": self.location(place), "message": label});
            diagnostic["relatedInformation"] = problem.related.iter().map(related).collect();
        }
        diagnostic
    }

    fn cursor(&self, params: &Value) -> Result<usize, Failure> {
        Ok(parameter::<Position>(params, "position")?.offset(self.text, self.client.encoding))
    }

    fn selection(&self, params: &Value) -> Result<ops::Range<usize>, Failure> {
        Ok(parameter::<Range>(params, "range")?.offsets(self.text, self.client.encoding))
    }

    fn location(&self, place: &ops::Range<usize>) -> Value {
        json!({"uri": self.uri, "range": self.lines.range(place)})
    }

    fn workspace_edit(&self, edits: &[&Edit]) -> Value {
        let edit = |edit: &&Edit| json!({"range": self.lines.range(&edit.range), "newText": edit.text});
        json!({"changes": {self.uri: edits.iter().map(edit).collect::<Value>()}})
    }
}

fn hover(on: &Features, params: &Value) -> Answer {
    let Some(hover) = on.document.hover(on.cursor(params)?) else { return Ok(Value::Null) };
    let help = hover.help.map(|help| format!("\n\n{help}")).unwrap_or_default();
    let contents = if on.client.takes_markdown_hovers {
        // Longer than any run of backquotes in the user's text, so that it all stays code.
        let fence = "`".repeat(3 + hover.signature.matches('`').count());
        json!({"kind": "markdown", "value": format!("{fence}\n{}\n{fence}{help}", hover.signature)})
    } else {
        json!({"kind": "plaintext", "value": hover.signature + &help})
    };
    Ok(json!({"contents": contents, "range": on.lines.range(&hover.range)}))
}

fn signature(on: &Features, params: &Value) -> Answer {
    let Some(call) = on.document.signature(on.cursor(params)?) else { return Ok(Value::Null) };
    let parameters: Value = call.parameters.iter().map(|name| json!({"label": name})).collect();
    let mut signature =
        json!({"label": format!("{}({})", call.name, call.parameters.join(", ")), "parameters": parameters});
    if let Some(help) = call.help {
        signature["documentation"] = help.into();
    }
    Ok(json!({"signatures": [signature], "activeSignature": 0, "activeParameter": call.argument}))
}

/// Five numbers for each name. Its position is relative to that of the name before.
fn semantic_tokens(on: &Features, _: &Value) -> Answer {
    let mut data = Vec::new();
    let mut last = on.lines.position(0);
    for (place, kind) in on.document.names() {
        let type_name = match kind {
            NameKind::Value | NameKind::PatternVariable | NameKind::Awaited => "variable",
            NameKind::Function => "function",
            NameKind::Parameter => "parameter",
            NameKind::Constructor => "enumMember",
            NameKind::Type => "type",
            NameKind::TypeVariable => "typeParameter",
        };
        let type_index = TOKEN_TYPES.iter().position(|&known| known == type_name).unwrap_or_default();
        let Range { start, end } = on.lines.range(&place);
        let column = if start.line == last.line { start.character - last.character } else { start.character };
        data.extend([start.line - last.line, column, end.character - start.character, type_index, 0]);
        last = start;
    }
    Ok(json!({"data": data}))
}

fn definition(on: &Features, params: &Value) -> Answer {
    Ok(on.document.definition(on.cursor(params)?).map(|place| on.location(&place)).into())
}

fn references(on: &Features, params: &Value) -> Answer {
    let cursor = on.cursor(params)?;
    let left_out =
        on.document.definition(cursor).filter(|_| params["context"]["includeDeclaration"] == false);
    let places = on.document.references(cursor).into_iter().filter(|place| Some(place) != left_out.as_ref());
    Ok(places.map(|place| on.location(&place)).collect())
}

fn highlights(on: &Features, params: &Value) -> Answer {
    let places = on.document.references(on.cursor(params)?);
    Ok(places.iter().map(|place| json!({"range": on.lines.range(place)})).collect())
}

fn prepare_rename(on: &Features, params: &Value) -> Answer {
    let cursor = on.cursor(params)?;
    match on.document.name_at(cursor) {
        Some(_) if on.document.definition(cursor).is_none() => Err(refused(&Refusal::Predeclared)),
        name => Ok(json!(name.map(|name| on.lines.range(&name)))),
    }
}

fn rename(on: &Features, params: &Value) -> Answer {
    let edits = on.document.rename(on.cursor(params)?, &parameter::<String>(params, "newName")?);
    Ok(on.workspace_edit(&edits.map_err(|refusal| refused(&refusal))?.iter().collect::<Vec<_>>()))
}

fn refused(refusal: &Refusal) -> Failure {
    Failure(ErrorCode::RequestFailed, refusal.to_string())
}

fn completions(on: &Features, params: &Value) -> Answer {
    let item = |(rank, Completion { word, kind, detail, help })| {
        let kind = completion_kind(kind, on.client);
        let mut item = json!({"label": word, "kind": kind, "sortText": format!("{rank:07}")});
        for (field, text) in [("detail", detail.as_deref()), ("documentation", help)] {
            if let Some(text) = text {
                item[field] = text.into();
            }
        }
        item
    };
    Ok(on.document.completions(on.cursor(params)?).into_iter().enumerate().map(item).collect())
}

fn completion_kind(kind: Option<NameKind>, client: &Client) -> u8 {
    const FUNCTION: u8 = 3;
    const CONSTRUCTOR: u8 = 4;
    const VARIABLE: u8 = 6;
    const ENUM: u8 = 13;
    const KEYWORD: u8 = 14;
    const TYPE_PARAMETER: u8 = 25;
    match kind {
        None => KEYWORD,
        Some(NameKind::Function) => FUNCTION,
        Some(NameKind::Constructor) => CONSTRUCTOR,
        Some(NameKind::Type) => ENUM,
        Some(NameKind::TypeVariable) if client.takes_later_completion_kinds => TYPE_PARAMETER,
        Some(_) => VARIABLE,
    }
}

fn symbols(on: &Features, _: &Value) -> Answer {
    let symbols = on.document.symbols();
    if on.client.takes_nested_symbols {
        return Ok(nested_symbols(on, &symbols));
    }
    let mut flat = Vec::new();
    flatten_symbols(on, &symbols, None, &mut flat);
    Ok(flat.into())
}

fn nested_symbols(on: &Features, symbols: &[Symbol]) -> Value {
    let nested = |symbol: &Symbol| {
        json!({
            "name": symbol.name,
            "detail": symbol.type_name.as_deref().unwrap_or_default(),
            "kind": symbol_kind(symbol.kind, on.client),
            "range": on.lines.range(&symbol.range),
            "selectionRange": on.lines.range(&symbol.name_range),
            "children": nested_symbols(on, &symbol.children),
        })
    };
    symbols.iter().map(nested).collect()
}

fn flatten_symbols(on: &Features, symbols: &[Symbol], container: Option<&str>, flat: &mut Vec<Value>) {
    for symbol in symbols {
        let kind = symbol_kind(symbol.kind, on.client);
        let mut information =
            json!({"name": symbol.name, "kind": kind, "location": on.location(&symbol.range)});
        if let Some(container) = container {
            information["containerName"] = container.into();
        }
        flat.push(information);
        flatten_symbols(on, &symbol.children, Some(&shortened(&symbol.name, MAX_CONTAINER_NAME)), flat);
    }
}

fn symbol_kind(kind: NameKind, client: &Client) -> u8 {
    const CONSTRUCTOR: u8 = 9;
    const ENUM: u8 = 10;
    const FUNCTION: u8 = 12;
    const VARIABLE: u8 = 13;
    const ENUM_MEMBER: u8 = 22;
    match kind {
        NameKind::Function => FUNCTION,
        NameKind::Constructor if client.takes_later_symbol_kinds => ENUM_MEMBER,
        NameKind::Constructor => CONSTRUCTOR,
        NameKind::Type => ENUM,
        _ => VARIABLE,
    }
}

fn hints(on: &Features, params: &Value) -> Answer {
    const TYPE: u8 = 1;
    let hints = on.document.hints(on.selection(params)?).into_iter();
    Ok(hints
        .map(|hint| json!({"position": on.lines.position(hint.offset), "label": format!(": {}", hint.type_name), "kind": TYPE}))
        .collect())
}

fn fixes(on: &Features, params: &Value) -> Answer {
    let (selected, mut actions) = (on.selection(params)?, Vec::new());
    let wanted_kinds = params["context"]["only"].as_array();
    if wanted_kinds.is_some_and(|kinds| !kinds.iter().any(|kind| kind == "quickfix" || kind == "")) {
        return Ok(actions.into());
    }
    let touches = |place: &ops::Range<usize>| place.start <= selected.end && selected.start <= place.end;
    for problem in on.problems() {
        let Some(fix) = problem.fix.as_ref().filter(|fix| touches(&problem.range) || touches(&fix.range))
        else {
            continue;
        };
        let (title, edit) = (title_of(fix, on.text), on.workspace_edit(&[fix]));
        actions.push(if on.client.takes_code_actions {
            json!({"title": title, "kind": "quickfix", "diagnostics": [on.diagnostic(problem)], "isPreferred": true, "edit": edit})
        } else {
            json!({"title": title, "command": APPLY_FIX, "arguments": [edit]})
        });
    }
    Ok(actions.into())
}

fn title_of(fix: &Edit, text: &str) -> String {
    match (text.get(fix.range.clone()).unwrap_or_default(), fix.text.trim()) {
        ("", new) => format!("Insert `{new}`"),
        (old, "") => format!("Remove `{old}`"),
        (old, new) => format!("Replace `{old}` with `{new}`"),
    }
}
