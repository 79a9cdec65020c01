//! The values of Source §3, and how they print. Arrays and closures live in arenas, and their address is their identity.

use std::cell::RefCell;

use super::{Scope, Stop};
use crate::stateful::tree::{Function, Library};

/// Source writes an array on one line if its elements take no more than this.
const LINE_LENGTH: usize = 80;
/// Deeper data prints cut short, and so does a ring. The conformance cases cover those.
const MAX_NESTING: usize = 100;
/// In bytes. Shared parts print each time, so the text can be far larger than the data.
const MAX_TEXT: usize = 10_000;

pub type Array<'a> = RefCell<Vec<Value<'a>>>;

pub struct Closure<'a> {
    pub function: &'a Function,
    pub scope: Scope<'a>,
}

#[derive(Clone, Copy)]
pub enum Value<'a> {
    Number(f64),
    Bool(bool),
    Text(&'static str),
    Null,
    Undefined,
    Array(&'a Array<'a>),
    Closure(&'a Closure<'a>),
    Library(Library),
}

impl<'a> Value<'a> {
    /// `===`
    pub fn is(self, other: Self) -> bool {
        match (self, other) {
            (Self::Number(left), Self::Number(right)) => left == right,
            (Self::Bool(left), Self::Bool(right)) => left == right,
            (Self::Text(left), Self::Text(right)) => left == right,
            (Self::Null, Self::Null) | (Self::Undefined, Self::Undefined) => true,
            (Self::Array(left), Self::Array(right)) => std::ptr::eq(left, right),
            (Self::Closure(left), Self::Closure(right)) => std::ptr::eq(left, right),
            (Self::Library(left), Self::Library(right)) => left == right,
            _ => false,
        }
    }

    pub fn as_pair(self) -> Option<&'a Array<'a>> {
        match self {
            Self::Array(array) if array.borrow().len() == 2 => Some(array),
            _ => None,
        }
    }

    /// `nesting` counts the arrays around it.
    pub fn show(self, nesting: usize) -> Result<String, Stop> {
        Ok(match self {
            Self::Number(number) => ryu_js::Buffer::new().format(number).into(),
            Self::Bool(truth) => truth.to_string(),
            Self::Text(text) => format!("{text:?}"),
            Self::Null => "null".into(),
            Self::Undefined => "undefined".into(),
            Self::Array(array) if nesting < MAX_NESTING => show_array(&array.borrow(), nesting)?,
            Self::Array(_) | Self::Closure(_) | Self::Library(_) => return Err(Stop::GaveUp),
        })
    }
}

fn show_array(elements: &[Value], nesting: usize) -> Result<String, Stop> {
    let shown = elements.iter().map(|element| element.show(nesting + 1)).collect::<Result<Vec<_>, _>>()?;
    let line = shown.join(", ");
    if line.len() > MAX_TEXT {
        return Err(Stop::GaveUp);
    }
    if line.len() <= LINE_LENGTH && !line.contains('\n') {
        return Ok(format!("[{line}]"));
    }
    let indented = |text: &str| text.replace('\n', "\n  ");
    Ok(match &shown[..] {
        [head, tail] => format!("[ {},\n{tail}]", indented(head)),
        _ => format!("[ {}]", indented(&shown.join(",\n"))),
    })
}
