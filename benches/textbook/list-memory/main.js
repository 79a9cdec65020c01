// chapter=4
// A compiler for a stack machine whose pairs, frames and closures all live in two arrays, with a copying collector.
const n = 14; // size

// A word of the machine is a number: four times its content, plus its kind.
const INTEGER = 0;
const POINTER = 1;
const NOTHING = 2;
const MOVED = 3;

const memory_size = 6000;
let heads = [];
let tails = [];
let spare_heads = [];
let spare_tails = [];
let free = 0;
let collections = 0;

const stack = [];
let top = 0;
let environment = NOTHING;

function push(word) {
    stack[top] = word;
    top = top + 1;
}

function pop() {
    top = top - 1;
    return stack[top];
}

function cell(word) {
    return (word - POINTER) / 4;
}

function relocate(word) {
    if (word % 4 !== POINTER) {
        return word;
    }
    const old = cell(word);
    if (heads[old] !== MOVED) {
        spare_heads[free] = heads[old];
        spare_tails[free] = tails[old];
        heads[old] = MOVED;
        tails[old] = 4 * free + POINTER;
        free = free + 1;
    }
    return tails[old];
}

function collect() {
    collections = collections + 1;
    free = 0;
    environment = relocate(environment);
    for (let i = 0; i < top; i = i + 1) {
        stack[i] = relocate(stack[i]);
    }
    for (let scan = 0; scan < free; scan = scan + 1) {
        spare_heads[scan] = relocate(spare_heads[scan]);
        spare_tails[scan] = relocate(spare_tails[scan]);
    }
    const old_heads = heads;
    const old_tails = tails;
    heads = spare_heads;
    tails = spare_tails;
    spare_heads = old_heads;
    spare_tails = old_tails;
    if (free === memory_size) {
        error("out of memory");
    }
}

// Replaces the two words on top of the stack with their pair. They stay there until it is safe from the collector.
function make_cell() {
    if (free === memory_size) {
        collect();
    }
    tails[free] = pop();
    heads[free] = pop();
    push(4 * free + POINTER);
    free = free + 1;
}

// The compiler. An environment is one list of values, and `names` is its picture.
const code = [];

function emit(operation, operand) {
    const instruction = [operation, operand];
    code[array_length(code)] = instruction;
    return instruction;
}

function land(jump) {
    jump[1] = array_length(code);
}

const primitives = list("pair", "head", "tail", "is_null");
const text_of = name => head(tail(name));

function compile_function(parameters, body, names) {
    const skip = emit("jump", 0);
    const start = array_length(code);
    compile(head(tail(body)), append(map(text_of, parameters), names));
    emit("return", 0);
    land(skip);
    return start;
}

function compile(node, names) {
    const tag = head(node);
    const first = list_ref(node, 1);
    if (tag === "literal") {
        emit("constant", is_null(first) ? NOTHING : 4 * first + INTEGER);
    } else if (tag === "name") {
        emit("load", length(names) - length(member(first, names)));
    } else if (tag === "binary_operator_combination") {
        for_each(operand => compile(operand, names), tail(tail(node)));
        emit(first, 0);
    } else if (tag === "conditional_expression") {
        compile(first, names);
        const to_alternative = emit("unless", 0);
        compile(list_ref(node, 2), names);
        const to_end = emit("jump", 0);
        land(to_alternative);
        compile(list_ref(node, 3), names);
        land(to_end);
    } else if (tag === "lambda_expression") {
        emit("closure", compile_function(first, list_ref(node, 2), names));
    } else if (tag === "function_declaration") {
        emit("closure", compile_function(list_ref(node, 2), list_ref(node, 3), names));
        emit("define", length(names) - length(member(text_of(first), names)));
    } else if (tag === "application") {
        for_each(operand => compile(operand, names), list_ref(node, 2));
        if (head(first) === "name" && !is_null(member(text_of(first), primitives))) {
            emit(text_of(first), 0);
        } else {
            compile(first, names);
            emit("call", length(list_ref(node, 2)));
        }
    } else {
        error(node, "cannot compile");
    }
}

// A program is some functions and then an expression.
function compile_program(text) {
    const statements = head(tail(parse(text)));
    const names = map(node => text_of(list_ref(node, 1)), filter(node => head(node) === "function_declaration", statements));
    for_each(name => emit("constant", NOTHING), pair("end of the list", names));
    for_each(name => emit("pair", 0), names);
    emit("enter", 0);
    for_each(node => compile(node, names), statements);
    emit("halt", 0);
}

// The machine.
function slot(index) {
    let rest = environment;
    for (let i = 0; i < index; i = i + 1) {
        rest = tails[cell(rest)];
    }
    return cell(rest);
}

function arithmetic(operation, b, a) {
    return operation === "+" ? a + b
           : operation === "-" ? a - b
           : operation === "*" ? a * b / 4
           : operation === "%" ? a % b
           : operation === "<" ? (a < b ? 4 : 0)
           : operation === "===" ? (a === b ? 4 : 0)
           : error(operation, "unknown operation");
}

function run() {
    let pc = 0;
    while (code[pc][0] !== "halt") {
        const operation = code[pc][0];
        const operand = code[pc][1];
        pc = pc + 1;
        if (operation === "load") {
            push(heads[slot(operand)]);
        } else if (operation === "constant") {
            push(operand);
        } else if (operation === "unless") {
            pc = pop() === 0 ? operand : pc;
        } else if (operation === "jump") {
            pc = operand;
        } else if (operation === "call") {
            const closure = cell(pop());
            const start = heads[closure] / 4;
            push(tails[closure]);
            for (let i = 0; i < operand; i = i + 1) {
                make_cell();
            }
            const extended = pop();
            push(environment);
            push(4 * pc + INTEGER);
            environment = extended;
            pc = start;
        } else if (operation === "return") {
            const result = pop();
            pc = pop() / 4;
            environment = pop();
            push(result);
        } else if (operation === "head" || operation === "tail") {
            push((operation === "head" ? heads : tails)[cell(pop())]);
        } else if (operation === "is_null") {
            push(pop() === NOTHING ? 4 : 0);
        } else if (operation === "pair") {
            make_cell();
        } else if (operation === "closure") {
            push(4 * operand + INTEGER);
            push(environment);
            make_cell();
        } else if (operation === "define") {
            heads[slot(operand)] = pop();
        } else if (operation === "enter") {
            environment = pop();
        } else {
            push(arithmetic(operation, pop(), pop()));
        }
    }
    return pop() / 4;
}

compile_program(`
    function numbers(count, seed) { return count === 0 ? null : pair(seed, numbers(count - 1, seed * 75 % 65537)); }
    function keep(test, xs) {
        return is_null(xs) ? null : test(head(xs)) ? pair(head(xs), keep(test, tail(xs))) : keep(test, tail(xs));
    }
    function sort(xs, after) {
        return is_null(xs)
               ? after
               : sort(keep(x => x < head(xs), tail(xs)), pair(head(xs), sort(keep(x => head(xs) < x, tail(xs)), after)));
    }
    function digest(xs, sum) { return is_null(xs) ? sum : digest(tail(xs), (sum * 31 + head(xs)) % 1000003); }
    function rounds(k) { return k === 0 ? 0 : digest(sort(numbers(200, k), null), 0) + rounds(k - 1); }
    rounds(` + stringify(n) + `);`);

display(run(), "result");
collections;
