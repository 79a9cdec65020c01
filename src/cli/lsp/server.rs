//! The life of the server, from `initialize` to `exit`.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::time::Duration;

use lsp_server::{ErrorCode, Message, Notification, Request, Response};
use serde_json::{Value, json};

use super::client::{APPLY_FIX, Client};
use super::features::{self, Answer, Failure, Features, parameter};
use super::transport::{Inbox, Incoming, Next, Outbox};
use super::workspace::Workspace;
use crate::flags::ChapterFlag;

/// A changed text is analysed once no message has come for this long, which skips the versions within a burst.
const SETTLING_TIME: Duration = Duration::from_millis(15);

#[derive(Clone, Copy, PartialEq)]
enum Stage {
    Starting,
    Running,
    ShutDown,
}

struct Server<'o> {
    outbox: &'o Outbox,
    stage: Stage,
    client: Client,
    workspace: Workspace,
    requests_sent: i32,
}

/// Says whether the client shut the server down before it left.
pub fn run(mut inbox: Inbox, outbox: &Outbox, chapter: ChapterFlag) -> bool {
    let workspace = Workspace::new(chapter);
    let mut server =
        Server { outbox, stage: Stage::Starting, client: Client::default(), workspace, requests_sent: 0 };
    loop {
        let incoming = match inbox.next(server.workspace.has_stale_texts().then_some(SETTLING_TIME)) {
            Next::Ready(incoming) => incoming,
            Next::Idle => {
                server.publish_stale();
                continue;
            }
            Next::Closed => break,
        };
        match incoming {
            Incoming::Malformed { id, code, why } => outbox.refuse(id, code, &why),
            Incoming::Message(Message::Notification(notification)) if notification.method == "exit" => break,
            Incoming::Message(Message::Notification(notification)) => {
                server.handle_notification(notification)
            }
            Incoming::Message(Message::Request(request)) => {
                let is_cancelled = request.method.starts_with("textDocument/") && inbox.cancels(&request.id);
                server.reply(request, is_cancelled);
            }
            Incoming::Message(Message::Response(_)) => {}
        }
    }
    server.stage == Stage::ShutDown
}

impl Server<'_> {
    fn reply(&mut self, Request { id, method, params }: Request, is_cancelled: bool) {
        let answer = if is_cancelled {
            Err(Failure(ErrorCode::RequestCanceled, "cancelled".into()))
        } else {
            catch_panic(|| self.answer(&method, &params))
        };
        self.outbox.send(match answer {
            Ok(result) => Response { id, response_result: Ok(result) },
            Err(Failure(code, why)) => Response::new_err(id, code as i32, why),
        });
    }

    fn answer(&mut self, method: &str, params: &Value) -> Answer {
        match (self.stage, method) {
            (Stage::Starting, "initialize") => {
                self.client = Client::of(&params["capabilities"]);
                watch_editor(&params["processId"]);
                self.workspace.encoding = self.client.encoding;
                self.stage = Stage::Running;
                return Ok(self.client.offer());
            }
            (Stage::Starting, _) => {
                return Err(Failure(ErrorCode::ServerNotInitialized, "`initialize` comes first".into()));
            }
            (Stage::Running, "initialize") | (Stage::ShutDown, _) => {
                return Err(Failure(ErrorCode::InvalidRequest, format!("it is too late for `{method}`")));
            }
            (Stage::Running, _) => self.publish_stale(),
        }
        match method {
            "shutdown" => {
                self.stage = Stage::ShutDown;
                Ok(Value::Null)
            }
            "workspace/executeCommand" => self.apply_fix(params),
            _ => {
                let feature = features::named(method)?;
                let uri: String = parameter(&params["textDocument"], "uri")?;
                self.features(&uri).map_or(Ok(Value::Null), |features| feature(&features, params))
            }
        }
    }

    fn apply_fix(&mut self, params: &Value) -> Answer {
        let edit = &params["arguments"][0];
        if params["command"] != APPLY_FIX || !edit.is_object() {
            return Err(Failure(ErrorCode::InvalidParams, "there is no such command".into()));
        }
        if !self.client.applies_edits {
            return Err(Failure(
                ErrorCode::InvalidRequest,
                "the client has not claimed `workspace.applyEdit`".into(),
            ));
        }
        self.requests_sent += 1;
        self.outbox.send(Request::new(
            self.requests_sent.into(),
            "workspace/applyEdit".into(),
            json!({"edit": edit}),
        ));
        Ok(Value::Null)
    }

    fn handle_notification(&mut self, Notification { method, params }: Notification) {
        if self.stage == Stage::Running
            && let Err(Failure(_, why)) = self.synchronise(&method, &params)
        {
            self.log(&format!("{method} was ignored: {why}"));
        }
    }

    fn synchronise(&mut self, method: &str, params: &Value) -> Result<(), Failure> {
        let uri = || parameter::<String>(&params["textDocument"], "uri");
        match method {
            "textDocument/didOpen" => self.workspace.open(parameter(params, "textDocument")?),
            "textDocument/didChange" => {
                let version = params["textDocument"]["version"].as_i64();
                self.workspace.change(&uri()?, version, parameter(params, "contentChanges")?);
            }
            "textDocument/didClose" if self.workspace.close(&uri()?) => self.publish(&uri()?),
            _ => {}
        }
        Ok(())
    }

    fn publish_stale(&mut self) {
        loop {
            match catch_panic(|| Ok(self.workspace.refresh_one())) {
                Ok(Some(uri)) => self.publish(&uri),
                Ok(None) => return,
                Err(Failure(_, why)) => self.log(&why),
            }
        }
    }

    fn publish(&self, uri: &str) {
        let diagnostics = self.features(uri).map(|features| features.diagnostics()).unwrap_or_default();
        let mut params = json!({"uri": uri, "diagnostics": diagnostics});
        if let Some(version) = self.workspace.get(uri).and_then(|text| text.version) {
            params["version"] = version.into();
        }
        self.outbox.send(Notification { method: "textDocument/publishDiagnostics".into(), params });
    }

    fn features<'s>(&'s self, uri: &'s str) -> Option<Features<'s>> {
        let text = self.workspace.get(uri)?;
        let analysed = text.analysed.as_ref()?;
        Some(Features {
            client: &self.client,
            uri,
            text: &text.content,
            document: &analysed.document,
            lines: &analysed.lines,
        })
    }

    fn log(&self, message: &str) {
        const WARNING: u8 = 2;
        self.outbox.send(Notification::new(
            "window/logMessage".into(),
            json!({"type": WARNING, "message": message}),
        ));
    }
}

/// Ends the server when the editor's process ends. From a container that process cannot be seen at all, so it is
/// watched only if it is there at the start.
#[cfg(unix)]
fn watch_editor(process_id: &Value) {
    use rustix::process::{Pid, test_kill_process};
    let id = process_id.as_i64().and_then(|id| i32::try_from(id).ok()).filter(|&id| id > 0);
    let Some(editor) = id.and_then(Pid::from_raw) else { return };
    let is_alive = move || test_kill_process(editor) != Err(rustix::io::Errno::SRCH);
    if is_alive() {
        crate::threads::spawn(move || {
            while is_alive() {
                std::thread::sleep(Duration::from_millis(500));
            }
            std::process::exit(crate::json::Status::Runtime as i32);
        });
    }
}

#[cfg(not(unix))]
fn watch_editor(_: &Value) {}

/// A bug in tvm costs one answer, and not the editor's session. The panic's message goes to standard error.
fn catch_panic<T>(work: impl FnOnce() -> Result<T, Failure>) -> Result<T, Failure> {
    catch_unwind(AssertUnwindSafe(work))
        .unwrap_or_else(|_| Err(Failure(ErrorCode::InternalError, "tvm has a bug".into())))
}
