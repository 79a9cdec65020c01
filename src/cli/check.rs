//! `tvm check`.

use std::io::Write;

use clap::Args;
use tvm::Error;

use crate::flags::ChapterFlag;
use crate::input::{Input, InputFlags, usage};
use crate::output::{self, Kept, Output};
use crate::report::{self, Answer};

#[derive(Args)]
#[command(after_help = "\
Examples:
  tvm check --bindings sqrt.js
  tvm check --explain --lang tifae -e 'f => f(1) + 2'")]
pub struct Options {
    #[command(flatten)]
    input: InputFlags,
    #[command(flatten)]
    chapter: ChapterFlag,
    /// First list each top-level name with its type
    #[arg(long)]
    bindings: bool,
    /// First show the typing derivation, up to the rule that fails if one does
    #[arg(long)]
    explain: bool,
    /// Print one JSON object, with the type and any errors in it
    #[arg(long)]
    json: bool,
}

pub fn check(options: Options) -> Result<(), Error> {
    if options.json {
        report::answer_in_json();
        let type_name = type_of(&options.input.read()?, &options, &mut Kept)?;
        report::print_json(&Answer::success(None, type_name.as_deref(), 0))
    } else {
        let type_name = type_of(&options.input.read()?, &options, &mut Output)?;
        type_name.map_or(Ok(()), |type_name| output::print(type_name + "\n"))
    }
}

/// There is none from Source §2 on. Also writes the listings that were asked for.
fn type_of(input: &Input, options: &Options, listings: &mut dyn Write) -> Result<Option<String>, Error> {
    if input.is_bytecode() && !options.bindings && !options.explain {
        let saved = input.program(options.chapter.into())?;
        return match saved.is_checked() {
            true => Ok(saved.type_name().map(String::from)),
            false => Err(usage(format!("{} was built with --no-check, so it has no type", input.name))),
        };
    }
    let compiler = input.compiler(options.chapter.into(), "this listing")?;
    let (derivation, types) = match (options.explain, options.bindings) {
        (true, true) => compiler.explain_bindings(&input.bytes),
        (true, false) => compiler.explain(&input.bytes),
        (false, true) => (String::new(), compiler.bindings(&input.bytes)),
        (false, false) => (String::new(), compiler.check(&input.bytes)),
    };
    listings.write_all(derivation.as_bytes()).map_err(output::failed)?;
    let types = types?;
    report::warn(&types.warnings);
    for binding in types.bindings {
        writeln!(listings, "{binding}").map_err(output::failed)?;
    }
    Ok(Some(types.result).filter(|result| !result.is_empty()))
}
