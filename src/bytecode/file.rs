//! The `.tvmb` file format, which `bytecode-spec/file-format.md` defines.
//!
//! A released version must stay readable for good, so each version's body is that of the one before,
//! followed by what it adds. Version 3 adds only instructions.

use std::sync::Arc;

use num_bigint::BigInt;

use super::wire::{Malformed, TRUNCATED, Wire};
use super::{Function, FunctionId, JumpTable, Label, Module};
use crate::model::{Constant, Dialect, Fixity, Notation, Numbers, ResultLine, Site, Variant};
use crate::syntax::{Diagnostic, Fallible, LineIndex, SourceFile, SourceMap, Span};

/// No text starts like this, in any encoding that we read.
pub const MAGIC: [u8; 4] = *b"\x7FTVM";
const VERSION: u32 = 3;
/// The magic bytes, then the version, the body's length and its CRC-32.
const HEADER_SIZE: usize = 16;

pub fn save(module: &Module) -> Vec<u8> {
    let mut body = Vec::new();
    module.write(&mut body);
    write_version_2(module, &mut body);
    seal(&body)
}

/// Puts the header before a body.
pub fn seal(body: &[u8]) -> Vec<u8> {
    let words = [VERSION, body.len() as u32, crc32fast::hash(body)].map(u32::to_le_bytes);
    [&MAGIC, words.as_flattened(), body].concat()
}

/// Reads a module, which has yet to be verified.
pub fn open(file: &[u8]) -> Fallible<Module> {
    let (version, mut body) = unseal(file)?;
    let mut module = Module::read(&mut body).map_err(invalid)?;
    if version >= 2 {
        read_version_2(&mut module, &mut body).map_err(invalid)?;
    }
    if body.is_empty() { Ok(module) } else { Err(invalid("there are bytes after the last table")) }
}

/// A file's version and body, once its header agrees with it.
pub fn unseal(file: &[u8]) -> Fallible<(u32, &[u8])> {
    if !MAGIC.starts_with(&file[..file.len().min(MAGIC.len())]) {
        return Err(invalid("it does not start with tvm's magic bytes"));
    }
    let (header, body) = file.split_at_checked(HEADER_SIZE).ok_or_else(|| invalid("it is truncated"))?;
    let [version, length, checksum] = [1, 2, 3].map(|word| u32::from_le_bytes(header.as_chunks().0[word]));
    if version > VERSION {
        return Err(invalid(format!(
            "its format version is {version}, which is newer than this tvm's {VERSION}"
        ))
        .help("upgrade tvm, or build the file again from its source"));
    }
    if body.len() < length as usize {
        return Err(invalid(format!("it is truncated: {} bytes are missing", length as usize - body.len())));
    }
    if version == 0 || body.len() > length as usize || crc32fast::hash(body) != checksum {
        return Err(invalid("it is damaged: its header and checksum do not match its contents")
            .help("build the file again from its source"));
    }
    Ok((version, body))
}

fn invalid(reason: impl std::fmt::Display) -> Diagnostic {
    Diagnostic::syntax(format!("invalid bytecode file: {reason}"))
}

/// Version 2 lists the variadic functions, the sites in a library, and the second entries.
fn write_version_2(module: &Module, out: &mut Vec<u8>) {
    let variadic = module.functions.iter().filter(|(_, function)| function.is_variadic);
    ascending::write(&variadic.map(|(id, _)| id.0).collect::<Vec<_>>(), out);
    let in_library = module.sites.iter().filter(|(_, site)| site.is_library);
    ascending::write(&in_library.map(|(id, _)| id.0).collect::<Vec<_>>(), out);
    let entries = module.functions.iter().filter_map(|(id, function)| Some((id, function.entry?)));
    entries.collect::<Vec<_>>().write(out);
}

fn read_version_2(module: &mut Module, input: &mut &[u8]) -> Result<(), Malformed> {
    for id in ascending::read(input)? {
        let function = module.functions.rows_mut().get_mut(id as usize);
        function.ok_or("a variadic function is out of range")?.is_variadic = true;
    }
    for id in ascending::read(input)? {
        module.sites.rows_mut().get_mut(id as usize).ok_or("a library site is out of range")?.is_library =
            true;
    }
    let entries = Vec::<(FunctionId, FunctionId)>::read(input)?;
    if !entries.is_sorted_by(|(earlier, _), (later, _)| earlier.0 < later.0) {
        return Err("the functions with entries are out of order");
    }
    for (FunctionId(id), entry) in entries {
        let function = module.functions.rows_mut().get_mut(id as usize);
        function.ok_or("a function with an entry is out of range")?.entry = Some(entry);
    }
    Ok(())
}

/// A record is its fields in order, each perhaps `via` another encoding than its type's own. The fields
/// after `later` belong to later versions, and start with their defaults.
macro_rules! records {
    ($($type:ident { $($field:ident $(via $codec:ident)?),* } $(later { $($later:ident),* })?;)*) => {$(
        impl Wire for $type {
            fn write(&self, out: &mut Vec<u8>) {
                $(records!(@codec $($codec)?)(&self.$field, out);)*
            }

            fn read(input: &mut &[u8]) -> Result<Self, Malformed> {
                Ok(Self { $($field: records!(@reader $($codec)?)(input)?,)* $($($later: Default::default()),*)? })
            }
        }
    )*};
    (@codec) => { Wire::write };
    (@codec $codec:ident) => { $codec::write };
    (@reader) => { Wire::read };
    (@reader $codec:ident) => { $codec::read };
}

records! {
    Module {
        dialect, result_type, result_line, names, constants, variants, globals, functions, function_text, sites, sources
    };
    Dialect { numbers, notation };
    Variant { name, fields, fixity };
    Function { name, arity, upvalues, text, code, tables, sites via by_label, local_names via by_label }
        later { is_variadic, entry };
    JumpTable { arms, default };
    Site { span, function, is_tail_call, caller } later { is_library };
    LineIndex { breaks via ascending, continuations via ascending };
}

/// A choice is one byte: its position in the list.
macro_rules! choices {
    ($($type:ident [$($choice:ident),*])*) => {$(
        impl Wire for $type {
            fn write(&self, out: &mut Vec<u8>) {
                out.push([$(Self::$choice),*].iter().take_while(|choice| *choice != self).count() as u8);
            }

            fn read(input: &mut &[u8]) -> Result<Self, Malformed> {
                let choice = [$(Self::$choice),*].get(usize::from(u8::read(input)?)).copied();
                choice.ok_or(concat!("it holds an unknown kind of ", stringify!($type)))
            }
        }
    )*};
}

choices! {
    Numbers [Exact, Wrapping, Float]
    Notation [Scala, Ml, JavaScript]
    ResultLine [Nothing, Value, ValueAndType]
    Fixity [Named, Tuple, Infix]
}

/// Strictly ascending numbers, each as the count of those skipped before it.
mod ascending {
    use super::{Malformed, Wire};

    pub fn write(numbers: &[u32], out: &mut Vec<u8>) {
        let mut least = 0;
        let mut gaps: Vec<u32> = Vec::with_capacity(numbers.len());
        for &number in numbers {
            gaps.push(number - least);
            least = number + 1;
        }
        gaps.write(out);
    }

    pub fn read(input: &mut &[u8]) -> Result<Vec<u32>, Malformed> {
        let mut least = 0_u32;
        let number = |gap| {
            least = least
                .checked_add(gap)
                .and_then(|number| number.checked_add(1))
                .ok_or("an offset overflows")?;
            Ok(least - 1)
        };
        Vec::<u32>::read(input)?.into_iter().map(number).collect()
    }
}

/// Pairs in ascending order of label: all the labels, then one item for each.
mod by_label {
    use super::{Label, Malformed, Wire, ascending};

    pub fn write<T: Wire>(pairs: &[(Label, T)], out: &mut Vec<u8>) {
        ascending::write(&pairs.iter().map(|(label, _)| label.0).collect::<Vec<_>>(), out);
        for (_, item) in pairs {
            item.write(out);
        }
    }

    pub fn read<T: Wire>(input: &mut &[u8]) -> Result<Vec<(Label, T)>, Malformed> {
        ascending::read(input)?.into_iter().map(|label| Ok((Label(label), T::read(input)?))).collect()
    }
}

impl Wire for Span {
    fn write(&self, out: &mut Vec<u8>) {
        (self.start, self.end - self.start).write(out);
    }

    fn read(input: &mut &[u8]) -> Result<Self, Malformed> {
        let (start, length) = <(u32, u32)>::read(input)?;
        Ok(Span::new(start, start.checked_add(length).ok_or("an offset overflows")?))
    }
}

impl Wire for Constant {
    fn write(&self, out: &mut Vec<u8>) {
        match self {
            Self::Integer(value) => (0_u8, value.to_signed_bytes_le()).write(out),
            Self::Float(bits) => {
                out.push(1);
                out.extend(bits.to_le_bytes());
            }
            Self::Text(bytes) => {
                out.push(2);
                bytes.write(out);
            }
        }
    }

    fn read(input: &mut &[u8]) -> Result<Self, Malformed> {
        match u8::read(input)? {
            0 => Ok(Self::Integer(BigInt::from_signed_bytes_le(&Vec::read(input)?))),
            1 => {
                let (bytes, rest) = input.split_first_chunk().ok_or(TRUNCATED)?;
                *input = rest;
                Ok(Self::Float(u64::from_le_bytes(*bytes)))
            }
            2 => Vec::read(input).map(Self::Text),
            _ => Err("it holds an unknown kind of constant"),
        }
    }
}

/// The source's name and line index, not its text. Folders are left out of the name, so that the
/// file does not depend on where it was built.
impl Wire for SourceMap {
    fn write(&self, out: &mut Vec<u8>) {
        let file = self.last();
        file.name.rsplit(['/', '\\']).next().unwrap_or_default().to_owned().write(out);
        file.lines.write(out);
    }

    fn read(input: &mut &[u8]) -> Result<Self, Malformed> {
        let (name, lines) = Wire::read(input)?;
        Ok(SourceMap::new(Arc::new(SourceFile { name, lines, ..SourceFile::default() })))
    }
}
