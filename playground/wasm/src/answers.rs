//! The answer to each question. Offsets count UTF-16 units, as JavaScript's do.

use std::io::Write;
use std::ops::Range;

use serde_json::{Value, json};
use tvm::internals::Span;
use tvm::internals::editor::{Document, Problem};
use tvm::internals::inspection::{self, FunctionCode, Instruction, Judgement, Step};
use tvm::{Diagnostic, Error, Io, Outcome};

use crate::request::{Question, Request};

const MAX_STEPS: u64 = 5000;
/// A step takes at most one unit, unless it works on something huge.
const FUEL_FOR_STEPS: u64 = 100 * MAX_STEPS;
/// The most assumptions that a judgement shows.
const MAX_ASSUMED: usize = 3;

pub fn answer(request: &Request, output: &mut dyn Write, prompts: &mut dyn Write) -> Value {
    let (text, compiler) = (&request.text, request.compiler());
    let units = Units::of(text);
    let answered = match request.question {
        Question::Run => run(request, output, prompts),
        Question::Check => compiler.bindings(text).map(|types| {
            let bindings: Vec<_> = types.bindings.iter().map(ToString::to_string).collect();
            json!({"bindings": bindings, "type": types.result, "warnings": rendered(&types.warnings)})
        }),
        Question::Problems => {
            let document = Document::new(compiler, text);
            Ok(
                json!({"problems": document.problems().iter().map(|it| problem(it, &units)).collect::<Value>()}),
            )
        }
        Question::Hover { offset } => {
            let hover = Document::new(compiler, text).hover(units.byte_offset(offset));
            let hover = hover.map(
                |it| json!({"range": units.range(&it.range), "signature": it.signature, "help": it.help}),
            );
            Ok(json!({"hover": hover}))
        }
        Question::Bytecode => {
            compiler.compile(text).map(|program| json!({"functions": functions(&program, &units)}))
        }
        Question::Steps => steps(request, &units),
        Question::Derivation => {
            let derived = inspection::derivation(&compiler, text);
            let judgements: Value = derived.judgements.iter().map(|it| judgement(it, &units)).collect();
            Ok(
                json!({"judgements": judgements, "failure": derived.failure, "stoppedBy": derived.error.as_ref().map(failure)}),
            )
        }
    };
    answered.unwrap_or_else(|error| json!({"error": failure(&error)}))
}

fn failure(error: &Error) -> Value {
    let kind = format!("{:?}", error.kind()).to_lowercase();
    json!({"kind": kind, "text": error.to_string(), "warnings": rendered(error.warnings())})
}

fn rendered(warnings: &[Diagnostic]) -> Vec<String> {
    warnings.iter().map(ToString::to_string).collect()
}

fn run(request: &Request, output: &mut dyn Write, prompts: &mut dyn Write) -> Result<Value, Error> {
    let (program, mut input) = (request.compiler().compile(&request.text)?, request.input.as_bytes());
    let io =
        Io::default().input(&mut input).output(output).prompts(prompts).arguments(request.arguments.clone());
    let warnings = rendered(program.warnings());
    Ok(match program.run(&request.limits(), io) {
        Ok(outcome) => json!({"resultLine": result_line(&outcome), "warnings": warnings}),
        Err(error) => {
            let mut failure = failure(&error);
            failure["warnings"] = warnings.into();
            json!({"error": failure})
        }
    })
}

fn result_line(outcome: &Outcome) -> String {
    let mut line = Vec::new();
    outcome.write_result_line(&mut line).expect("writing to memory cannot fail");
    String::from_utf8_lossy(&line).into_owned()
}

fn problem(problem: &Problem, units: &Units) -> Value {
    let fix = problem.fix.as_ref().map(|fix| json!({"range": units.range(&fix.range), "text": fix.text}));
    json!({"range": units.range(&problem.range), "isError": problem.kind.is_some(), "message": problem.message, "fix": fix})
}

fn functions(program: &tvm::Program, units: &Units) -> Value {
    let instruction = |it: &Instruction| {
        json!({
            "mnemonic": it.mnemonic, "operands": it.operands, "meaning": it.meaning, "isJumpTarget": it.is_jump_target,
            "pops": it.pops, "range": it.span.map(|span| units.span(span)),
        })
    };
    let function = |it: &FunctionCode| json!({"name": it.name, "heading": it.heading, "instructions": it.instructions.iter().map(instruction).collect::<Value>()});
    inspection::bytecode(program).iter().map(function).collect()
}

fn steps(request: &Request, units: &Units) -> Result<Value, Error> {
    let (program, mut limits) = (request.compiler().compile(&request.text)?, request.limits());
    limits.fuel = Some(FUEL_FOR_STEPS);
    let (mut input, mut output) = (request.input.as_bytes(), Vec::new());
    let io = Io::default().input(&mut input).output(&mut output).arguments(request.arguments.clone());
    let (steps, ending) = inspection::steps(&program, &limits, io, MAX_STEPS);

    let output = String::from_utf8_lossy(&output);
    let output_units = Units::of(&output);
    let step = |it: &Step| {
        let cells = it
            .cells
            .iter()
            .map(|cell| json!({"position": cell.position, "name": cell.name, "value": cell.value}));
        json!({
            "function": it.function, "instruction": it.instruction, "calls": it.calls, "cells": cells.collect::<Value>(),
            "printed": output_units.before(it.printed),
        })
    };
    Ok(json!({
        "functions": functions(&program, units),
        "steps": steps.iter().map(step).collect::<Value>(),
        "output": output,
        "resultLine": ending.as_ref().ok().and_then(Option::as_ref).map(result_line),
        "stoppedBy": ending.as_ref().err().map(failure),
    }))
}

fn judgement(it: &Judgement, units: &Units) -> Value {
    let hidden = it.assumed.len().saturating_sub(MAX_ASSUMED);
    let mut assumed = if hidden > 0 { vec!["…"] } else { Vec::new() };
    assumed.extend(it.assumed[hidden..].iter().map(|text| &**text));
    json!({
        "depth": it.depth, "rule": it.rule, "range": units.span(it.span), "assumed": assumed, "type": it.conclusion,
        "learned": it.learned,
    })
}

/// For each byte of a text, and for its end, the UTF-16 units before it.
struct Units(Vec<u32>);

impl Units {
    fn of(text: &str) -> Self {
        let (mut before, mut units) = (Vec::with_capacity(text.len() + 1), 0);
        for c in text.chars() {
            before.extend(std::iter::repeat_n(units, c.len_utf8()));
            units += c.len_utf16() as u32;
        }
        before.push(units);
        Self(before)
    }

    fn before(&self, byte: usize) -> u32 {
        self.0[byte.min(self.0.len() - 1)]
    }

    fn byte_offset(&self, units: usize) -> usize {
        self.0.partition_point(|&before| (before as usize) < units).min(self.0.len() - 1)
    }

    fn range(&self, bytes: &Range<usize>) -> Value {
        json!({"from": self.before(bytes.start), "to": self.before(bytes.end)})
    }

    fn span(&self, span: Span) -> Value {
        self.range(&(span.start as usize..span.end as usize))
    }
}
