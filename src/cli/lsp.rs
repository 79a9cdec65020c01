//! `tvm lsp`: the Language Server Protocol, on standard input and output. Every answer comes from the library's
//! `Document`; this folder only translates.

mod client;
mod features;
mod positions;
mod server;
mod transport;
mod workspace;

use clap::Args;

use crate::flags::ChapterFlag;
use crate::json::Status;

#[derive(Args)]
#[command(
    after_help = "An editor starts this itself. A .js file is Source only if the editor calls its language\n\
                        `source`, or if its first line is `// chapter=N`."
)]
pub struct Options {
    /// Talk on standard input and output, as it always does
    #[arg(long)]
    stdio: bool,
    /// The protocol lets a client pass its process id. The server takes it from `initialize` instead
    #[arg(long = "clientProcessId", hide = true)]
    client_process_id: Option<u32>,
    #[command(flatten)]
    chapter: ChapterFlag,
}

pub fn serve(options: Options) -> Status {
    let (inbox, outbox) = transport::open();
    let was_shut_down = server::run(inbox, &outbox, options.chapter);
    outbox.close();
    // The protocol asks for status 1 in that case.
    if was_shut_down { Status::Ok } else { Status::Runtime }
}
