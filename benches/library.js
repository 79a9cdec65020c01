// Runs a Source program on Node.js and prints its result as tvm does: `node benches/library.js PROGRAM`.
//
// This is the peer's side of the race, so it is plain JavaScript that checks nothing. A pair is an array of two
// elements. Walks along a list are loops, since Node has no tail calls.
"use strict";

const fs = require("node:fs");
const vm = require("node:vm");

/** @typedef {any} Value Source has no types from §2 on. */
/** @typedef {[Value, Value]} Pair */
/** @typedef {Pair | null} List */
/** @typedef {[Value, () => Stream] | null} Stream */
/** @typedef {(x: Value) => Value} Unary */

// Lists

/** @type {(val: Value) => boolean} */
const is_pair = (val) => Array.isArray(val) && val.length === 2;

/** @type {(values: Value[]) => List} */
function from_array(values) {
    /** @type {List} */
    let xs = null;
    for (let i = values.length - 1; i >= 0; i--) xs = [values[i], xs];
    return xs;
}

/** @type {(xs: List) => Value[]} */
function to_array(xs) {
    const values = [];
    for (; xs !== null; xs = xs[1]) values.push(xs[0]);
    return values;
}

/** @type {(xs: Value, ys: Value) => boolean} */
function equal(xs, ys) {
    for (; Array.isArray(xs); xs = xs[1], ys = ys[1]) {
        if (!Array.isArray(ys) || !equal(xs[0], ys[0])) return false;
    }
    return xs === ys;
}

// A function that copies a list adds to the end of one that starts with a spare pair.
const lists = {
    is_pair,
    equal,
    /** @type {(left: Value, right: Value) => Pair} */
    pair: (left, right) => [left, right],
    /** @type {(xs: Pair) => Value} */
    head: (xs) => xs[0],
    /** @type {(xs: Pair) => Value} */
    tail: (xs) => xs[1],
    /** @type {(xs: Pair, val: Value) => void} */
    set_head(xs, val) {
        xs[0] = val;
    },
    /** @type {(xs: Pair, val: Value) => void} */
    set_tail(xs, val) {
        xs[1] = val;
    },
    /** @type {(...values: Value[]) => List} */
    list: (...values) => from_array(values),
    /** @type {(val: Value) => boolean} */
    is_null: (val) => val === null,
    /** @type {(val: Value) => boolean} */
    is_list(val) {
        while (is_pair(val)) val = val[1];
        return val === null;
    },
    /** @type {(xs: List) => number} */
    length(xs) {
        let count = 0;
        for (; xs !== null; xs = xs[1]) count++;
        return count;
    },
    /** @type {(xs: List) => List} */
    reverse(xs) {
        /** @type {List} */
        let reversed = null;
        for (; xs !== null; xs = xs[1]) reversed = [xs[0], reversed];
        return reversed;
    },
    /** @type {(f: Unary, xs: List) => List} */
    map(f, xs) {
        const spare = [null, null];
        for (let /** @type {Value} */ last = spare; xs !== null; xs = xs[1]) last = last[1] = [f(xs[0]), null];
        return spare[1];
    },
    /** @type {(pred: Unary, xs: List) => List} */
    filter(pred, xs) {
        const spare = [null, null];
        for (let /** @type {Value} */ last = spare; xs !== null; xs = xs[1]) {
            if (pred(xs[0])) last = last[1] = [xs[0], null];
        }
        return spare[1];
    },
    /** @type {(xs: List, ys: Value) => Value} */
    append(xs, ys) {
        const spare = [null, ys];
        for (let last = spare; xs !== null; xs = xs[1]) last = last[1] = [xs[0], ys];
        return spare[1];
    },
    /** @type {(v: Value, xs: List) => List} */
    remove(v, xs) {
        const spare = [null, null];
        /** @type {Value} */
        let last = spare;
        for (; xs !== null && xs[0] !== v; xs = xs[1]) last = last[1] = [xs[0], null];
        last[1] = xs === null ? null : xs[1];
        return spare[1];
    },
    /** @type {(fun: Unary, xs: List) => true} */
    for_each(fun, xs) {
        for (; xs !== null; xs = xs[1]) fun(xs[0]);
        return true;
    },
    /** @type {(f: (x: Value, so_far: Value) => Value, initial: Value, xs: List) => Value} */
    accumulate(f, initial, xs) {
        const values = to_array(xs);
        for (let i = values.length - 1; i >= 0; i--) initial = f(values[i], initial);
        return initial;
    },
    /** @type {(fun: Unary, n: number) => List} */
    build_list(fun, n) {
        /** @type {List} */
        let xs = null;
        for (let i = n - 1; i >= 0; i--) xs = [fun(i), xs];
        return xs;
    },
    /** @type {(start: number, end: number) => List} */
    enum_list(start, end) {
        const spare = [null, null];
        for (let /** @type {Value} */ last = spare; start <= end; start++) last = last[1] = [start, null];
        return spare[1];
    },
    /** @type {(xs: Pair, n: number) => Value} */
    list_ref(xs, n) {
        for (; n > 0; n--) xs = xs[1];
        return xs[0];
    },
    /** @type {(v: Value, xs: List) => List} */
    member(v, xs) {
        while (xs !== null && xs[0] !== v) xs = xs[1];
        return xs;
    },
};

// Streams

/** @type {(xs: List) => Stream} */
const list_to_stream = (xs) => (xs === null ? null : [xs[0], () => list_to_stream(xs[1])]);

/** @type {(start: number, end: number) => Stream} */
const enum_stream = (start, end) => (start > end ? null : [start, () => enum_stream(start + 1, end)]);

/** @type {(n: number) => Stream} */
const integers_from = (n) => [n, () => integers_from(n + 1)];

/** @type {(f: Unary, s: Stream) => Stream} */
const stream_map = (f, s) => (s === null ? null : [f(s[0]), () => stream_map(f, s[1]())]);

/** @type {(xs: Stream, ys: Stream) => Stream} */
const stream_append = (xs, ys) => (xs === null ? ys : [xs[0], () => stream_append(xs[1](), ys)]);

/** @type {(p: Unary, s: Stream) => Stream} */
function stream_filter(p, s) {
    while (s !== null && !p(s[0])) s = s[1]();
    return s === null ? null : [s[0], () => stream_filter(p, s[1]())];
}

/** @type {(s: Stream, n: number) => List} */
function eval_stream(s, n) {
    const spare = [null, null];
    for (let /** @type {Value} */ last = spare; s !== null && n > 0; s = --n > 0 ? s[1]() : null) {
        last = last[1] = [s[0], null];
    }
    return spare[1];
}

const streams = {
    list_to_stream,
    enum_stream,
    integers_from,
    stream_map,
    stream_append,
    stream_filter,
    eval_stream,
    /** @type {(xs: Pair) => Stream} */
    stream_tail: (xs) => xs[1](),
    /** @type {(...values: Value[]) => Stream} */
    stream: (...values) => list_to_stream(from_array(values)),
    /** @type {(fun: Unary, n: number) => Stream} */
    build_stream: (fun, n) => stream_map(fun, enum_stream(0, n - 1)),
    /** @type {(xs: Stream) => List} */
    stream_to_list: (xs) => eval_stream(xs, Infinity),
    /** @type {(xs: Stream) => Stream} */
    stream_reverse: (xs) => list_to_stream(lists.reverse(eval_stream(xs, Infinity))),
    /** @type {(xs: Stream) => number} */
    stream_length(xs) {
        let count = 0;
        for (; xs !== null; xs = xs[1]()) count++;
        return count;
    },
    /** @type {(fun: Unary, xs: Stream) => true} */
    stream_for_each(fun, xs) {
        for (; xs !== null; xs = xs[1]()) fun(xs[0]);
        return true;
    },
    /** @type {(s: Pair, n: number) => Value} */
    stream_ref(s, n) {
        for (; n > 0; n--) s = s[1]();
        return s[0];
    },
};

// `parse`, for programs without comments, escapes, arrays, `for` loops or jumps.

const TOKEN = /[\w$.]+|"[^"]*"|[=!]==|=>|[<>]=|&&|\|\||\S/g;
const LOOSEST_FIRST = [["||"], ["&&"], ["===", "!=="], ["<", "<=", ">", ">="], ["+", "-"], ["*", "/", "%"]];

/** @type {(text: string) => List} */
function parse(text) {
    /** @type {string[]} */
    const tokens = text.match(TOKEN) ?? [];
    const node = lists.list;
    let at = 0;

    /** @type {(token: string) => boolean} */
    function accept(token) {
        if (tokens[at] !== token) return false;
        at++;
        return true;
    }
    /** @type {<T>(parsed: T, token: string) => T} */
    function before(parsed, token) {
        if (!accept(token)) throw new Error(`parse: expected ${token}, found ${tokens[at]}`);
        return parsed;
    }
    /** @type {(item: () => List) => List} */
    function in_parentheses(item) {
        const items = before(/** @type {List[]} */ ([]), "(");
        while (!accept(")")) {
            items.push(item());
            accept(",");
        }
        return from_array(items);
    }
    /** @type {() => List} */
    const name = () => node("name", tokens[at++]);

    /** @type {() => List} */
    function atom() {
        if (accept("(")) return before(expression(), ")");
        return /^(\d|"|(true|false|null)$)/.test(tokens[at]) ? node("literal", JSON.parse(tokens[at++])) : name();
    }
    /** @type {() => List} */
    function unary() {
        if (accept("!")) return node("unary_operator_combination", "!", unary());
        if (accept("-")) return node("unary_operator_combination", "-unary", unary());
        let callee = atom();
        while (tokens[at] === "(") callee = node("application", callee, in_parentheses(expression));
        return callee;
    }
    /** @type {(level: number) => List} */
    function binary(level) {
        if (level === LOOSEST_FIRST.length) return unary();
        let left = binary(level + 1);
        while (LOOSEST_FIRST[level].includes(tokens[at])) {
            const tag = level < 2 ? "logical_composition" : "binary_operator_combination";
            left = node(tag, tokens[at++], left, binary(level + 1));
        }
        return left;
    }
    /** @type {() => List} */
    function expression() {
        const parenthesised = tokens[at] === "(";
        const has_arrow = parenthesised
            ? tokens[at + 1] !== "(" && tokens[tokens.indexOf(")", at) + 1] === "=>"
            : tokens[at + 1] === "=>";
        if (has_arrow) {
            const parameters = before(parenthesised ? in_parentheses(name) : node(name()), "=>");
            const body = tokens[at] === "{" ? block() : node("return_statement", expression());
            return node("lambda_expression", parameters, body);
        }
        const first = binary(0);
        if (accept("=")) return node("assignment", first, expression());
        return accept("?") ? node("conditional_expression", first, before(expression(), ":"), expression()) : first;
    }
    /** @type {() => List} */
    function statement() {
        if (tokens[at] === "{") return block();
        if (accept("function")) return node("function_declaration", name(), in_parentheses(name), block());
        if (accept("const")) return node("constant_declaration", before(name(), "="), before(expression(), ";"));
        if (accept("let")) return node("variable_declaration", before(name(), "="), before(expression(), ";"));
        if (accept("return")) return node("return_statement", before(expression(), ";"));
        if (accept("while")) return node("while_loop", atom(), block());
        if (accept("if")) return node("conditional_statement", atom(), block(), accept("else") ? statement() : sequence([]));
        return before(expression(), ";");
    }
    /** @type {(statements: List[]) => List} */
    const sequence = (statements) => (statements.length === 1 ? statements[0] : node("sequence", from_array(statements)));

    /** @type {() => List} */
    function block() {
        const statements = before(/** @type {List[]} */ ([]), "{");
        while (!accept("}")) statements.push(statement());
        const declares = statements.some((inner) => inner?.[0].endsWith("declaration"));
        return declares ? node("block", sequence(statements)) : sequence(statements);
    }

    const statements = [];
    while (at < tokens.length) statements.push(statement());
    return sequence(statements);
}

// The rest

/**
 * Source breaks an array of over 80 characters into lines. No workload prints one.
 * @type {(val: Value) => string}
 */
function stringify(val) {
    if (Array.isArray(val)) return `[${Array.from(val, stringify).join(", ")}]`;
    return typeof val === "string" ? JSON.stringify(val) : String(val);
}

/** @type {(val: Value, prefix?: string) => string} */
const line = (val, prefix) => (prefix === undefined ? stringify(val) : `${prefix} ${stringify(val)}`);

const others = {
    parse,
    stringify,
    is_array: Array.isArray,
    parse_int: parseInt,
    /** @type {(arr: Value[]) => number} */
    array_length: (arr) => arr.length,
    /** @type {(s: string, i: number) => string | undefined} */
    char_at: (s, i) => s[i],
    /** @type {(val: Value) => boolean} */
    is_number: (val) => typeof val === "number",
    /** @type {(val: Value) => boolean} */
    is_string: (val) => typeof val === "string",
    /** @type {(val: Value) => boolean} */
    is_boolean: (val) => typeof val === "boolean",
    /** @type {(val: Value) => boolean} */
    is_function: (val) => typeof val === "function",
    /** @type {(val: Value) => boolean} */
    is_undefined: (val) => val === undefined,
    /** @type {(fun: (...values: Value[]) => Value, args: List) => Value} */
    apply_in_underlying_javascript: (fun, args) => fun(...to_array(args)),
    /** @type {(val: Value, prefix?: string) => Value} */
    display(val, prefix) {
        console.log(line(val, prefix));
        return val;
    },
    /** @type {(val: Value, prefix?: string) => never} */
    error(val, prefix) {
        throw new Error(line(val, prefix));
    },
};

const math = Object.getOwnPropertyNames(Math).map((name) => [`math_${name}`, Reflect.get(Math, name)]);
Object.assign(globalThis, lists, streams, others, Object.fromEntries(math));

// The value of a script is that of its last statement, as in Source.
const [, , filename] = process.argv;
others.display(vm.runInThisContext(`"use strict"; ${fs.readFileSync(filename, "utf8")}`, { filename }));
