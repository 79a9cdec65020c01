// chapter=4
// An evaluator that turns each node into a function once, and finds names by their frame and offset.
const part = list_ref;

function position(name, names, index) {
    return is_null(names) ? -1 : head(names) === name ? index : position(name, tail(names), index + 1);
}

function address(name, frames, depth) {
    if (is_null(frames)) {
        error(name, "unknown name");
    }
    const offset = position(name, head(frames), 0);
    return offset < 0 ? address(name, tail(frames), depth + 1) : pair(depth, offset);
}

function declarations(node) {
    const tag = head(node);
    return tag === "sequence"
           ? accumulate((statement, rest) => append(declarations(statement), rest), null, part(node, 1))
           : is_null(member(tag, list("constant_declaration", "variable_declaration", "function_declaration")))
           ? null
           : list(part(part(node, 1), 1));
}

function analyse_name(name, frames) {
    const place = address(name, frames, 0);
    return scope => list_ref(scope, head(place))[tail(place)];
}

function analyse_store(name_node, value, frames) {
    const place = address(part(name_node, 1), frames, 0);
    return scope => {
        list_ref(scope, head(place))[tail(place)] = value(scope);
        return undefined;
    };
}

function analyse_lambda(parameters, body, frames) {
    const run = analyse(body, pair(map(name => part(name, 1), parameters), frames));
    return scope => values => {
        const frame = [];
        for (let i = 0; !is_null(values); i = i + 1) {
            frame[i] = head(values);
            values = tail(values);
        }
        const outcome = run(pair(frame, scope));
        return is_undefined(outcome) ? undefined : head(outcome);
    };
}

// A statement gives `undefined`, or a list of the value that it returns.
function in_order(first, second) {
    return scope => {
        const outcome = first(scope);
        return is_undefined(outcome) ? second(scope) : outcome;
    };
}

function analyse_while(test, body) {
    return scope => {
        while (test(scope)) {
            const outcome = body(scope);
            if (!is_undefined(outcome)) {
                return outcome;
            }
        }
        return undefined;
    };
}

function operator(symbol) {
    return symbol === "+" ? (a, b) => a + b
           : symbol === "-" ? (a, b) => a - b
           : symbol === "*" ? (a, b) => a * b
           : symbol === "/" ? (a, b) => a / b
           : symbol === "%" ? (a, b) => a % b
           : symbol === "<" ? (a, b) => a < b
           : symbol === "===" ? (a, b) => a === b
           : error(symbol, "unknown operator");
}

function analyse(node, frames) {
    const tag = head(node);
    const inner = index => analyse(part(node, index), frames);
    if (tag === "literal") {
        const value = part(node, 1);
        return scope => value;
    } else if (tag === "name") {
        return analyse_name(part(node, 1), frames);
    } else if (tag === "binary_operator_combination") {
        const combine = operator(part(node, 1));
        const left = inner(2);
        const right = inner(3);
        return scope => combine(left(scope), right(scope));
    } else if (tag === "conditional_expression" || tag === "conditional_statement") {
        const test = inner(1);
        const yes = inner(2);
        const no = inner(3);
        return scope => test(scope) ? yes(scope) : no(scope);
    } else if (tag === "application") {
        const callee = inner(1);
        const operands = map(operand => analyse(operand, frames), part(node, 2));
        return scope => callee(scope)(map(operand => operand(scope), operands));
    } else if (tag === "lambda_expression") {
        return analyse_lambda(part(node, 1), part(node, 2), frames);
    } else if (tag === "function_declaration") {
        return analyse_store(part(node, 1), analyse_lambda(part(node, 2), part(node, 3), frames), frames);
    } else if (tag === "return_statement") {
        const value = inner(1);
        return scope => list(value(scope));
    } else if (tag === "sequence") {
        return accumulate(in_order, scope => undefined, map(statement => analyse(statement, frames), part(node, 1)));
    } else if (tag === "block") {
        const body = analyse(part(node, 1), pair(declarations(part(node, 1)), frames));
        return scope => body(pair([], scope));
    } else if (tag === "while_loop") {
        return analyse_while(inner(1), inner(2));
    } else {
        return analyse_store(part(node, 1), inner(2), frames);
    }
}

const program = analyse(parse(`() => {
    function steps(n) {
        let count = 0;
        while (1 < n) {
            n = n % 2 === 0 ? n / 2 : 3 * n + 1;
            count = count + 1;
        }
        return count;
    }
    function gcd(a, b) { return b === 0 ? a : gcd(b, a % b); }
    function sum(term, low, high) { return high < low ? 0 : term(low) + sum(term, low + 1, high); }
    return sum(i => sum(j => gcd(i, j), 1, 150) + steps(i * 97) + steps(i * 89), 1, 400);
};`), null);

program(null)(null);
