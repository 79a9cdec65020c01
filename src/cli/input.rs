//! Finds the program that a command names, reads it, and tells its language.

use std::ffi::OsString;
use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use clap::Args;
use tvm::internals::MAX_SOURCE_SIZE;
use tvm::{Compiler, Error, ErrorKind, Language, Program};

use crate::flags::{self, CompileFlags};
use crate::report;

/// Reading stops here, so that a device or a huge file cannot fill the memory.
const MAX_FILE_SIZE: usize = 256 << 20;

#[derive(Args)]
pub struct InputFlags {
    /// A .tifae, .atfae, .flang, .js, .source or .tvmb file, or - for standard input
    #[arg(required_unless_present = "code")]
    pub file: Option<PathBuf>,
    /// The program's text, in place of a file
    #[arg(short = 'e', value_name = "CODE", allow_hyphen_values = true, conflicts_with = "file")]
    code: Option<OsString>,
    /// The language, whatever the extension; needed with -e and -
    #[arg(long, value_name = "LANGUAGE", value_parser = flags::language(), ignore_case = true)]
    lang: Option<Language>,
}

pub struct Input {
    pub name: String,
    pub bytes: Vec<u8>,
    /// `None` for bytecode.
    language: Option<Language>,
}

impl InputFlags {
    pub fn read(&self) -> Result<Input, Error> {
        match &self.file {
            Some(path) => Input::read(path, self.lang),
            None => Input::new(
                "<code>".into(),
                self.code.clone().unwrap_or_default().into_encoded_bytes(),
                self.lang,
            ),
        }
    }
}

impl Input {
    pub fn read(path: &Path, language: Option<Language>) -> Result<Self, Error> {
        let (name, bytes) = (name_of(path), read_input(path, MAX_FILE_SIZE)?);
        if language.is_none()
            && path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("tvmb"))
        {
            return Ok(Self { name, bytes, language: None });
        }
        Self::new(name, bytes, language.or_else(|| Language::from_path(path)))
    }

    fn new(name: String, bytes: Vec<u8>, language: Option<Language>) -> Result<Self, Error> {
        match language {
            _ if Program::is_bytecode(&bytes) => Ok(Self { name, bytes, language: None }),
            Some(_) => Ok(Self { name, bytes, language }),
            None => Err(unknown_language(&name)),
        }
    }

    pub fn is_bytecode(&self) -> bool {
        self.language.is_none()
    }

    /// The compiler for a source; `wanted` names what bytecode cannot give.
    pub fn compiler(&self, flags: CompileFlags, wanted: &str) -> Result<Compiler, Error> {
        let language = self
            .language
            .ok_or_else(|| usage(format!("{} is bytecode, and {wanted} needs the source", self.name)))?;
        Ok(flags.compiler(language).name(&self.name))
    }

    /// Also reports its warnings.
    pub fn program(&self, flags: CompileFlags) -> Result<Program, Error> {
        self.program_quietly(flags).inspect(|program| report::warn(program.warnings()))
    }

    pub fn program_quietly(&self, flags: CompileFlags) -> Result<Program, Error> {
        match self.language {
            Some(language) => flags.compiler(language).name(&self.name).compile(&self.bytes),
            None => Program::load(&self.bytes)
                .map_err(|error| error.with_help(format!("the file is {}", self.name))),
        }
    }
}

pub fn unknown_language(name: &str) -> Error {
    usage(format!("cannot tell the language of {name}: it has no extension that tvm knows")).with_help(
        "pass --lang tifae, atfae, source or flang, or use a file that ends in .tifae, .atfae, .js, .source or .flang",
    )
}

/// What messages call a file, or standard input for `-`.
pub fn name_of(path: &Path) -> String {
    if path == "-" {
        return "<stdin>".into();
    }
    // Bytes of a legacy encoding are spelt out, so that two such names stay different.
    let chunks = path.as_os_str().as_encoded_bytes().utf8_chunks();
    chunks.map(|chunk| format!("{}{}", chunk.valid(), chunk.invalid().escape_ascii())).collect()
}

/// A file that cannot be bytecode, or standard input for `-`.
pub fn read_source(path: &Path) -> Result<Vec<u8>, Error> {
    read_input(path, MAX_SOURCE_SIZE)
}

fn read_input(path: &Path, most: usize) -> Result<Vec<u8>, Error> {
    if path == "-" { read_all(&name_of(path), Ok(io::stdin()), most) } else { read_within(path, most) }
}

pub fn read_file(path: &Path) -> Result<Vec<u8>, Error> {
    read_within(path, MAX_FILE_SIZE)
}

fn read_within(path: &Path, most: usize) -> Result<Vec<u8>, Error> {
    let name = path.display().to_string();
    if path.is_dir() {
        return Err(usage(format!("{name} is a folder, not a program")));
    }
    read_all(&name, File::open(path), most)
}

fn read_all(name: &str, opened: io::Result<impl Read>, most: usize) -> Result<Vec<u8>, Error> {
    let mut bytes = Vec::new();
    match opened.and_then(|reader| reader.take(most as u64 + 1).read_to_end(&mut bytes)) {
        Ok(size) if size > most => Err(Error::new(
            ErrorKind::Limit,
            format!("{name} exceeds the limit of {} MB for a file", most >> 20),
        )),
        Ok(_) => Ok(bytes),
        Err(error) if error.kind() == io::ErrorKind::NotFound => {
            Err(usage(format!("cannot read {name}: there is no such file")))
        }
        Err(error) => Err(usage(format!("cannot read {name}: {error}"))),
    }
}

pub fn usage(message: String) -> Error {
    Error::new(ErrorKind::Usage, message)
}
