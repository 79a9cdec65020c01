// chapter=4
// An evaluator that walks the tagged lists from `parse`, with frames of names and values.
function has_tag(node, tag) {
    return is_pair(node) && head(node) === tag;
}
function first_part(node) { return head(tail(node)); }
function second_part(node) { return head(tail(tail(node))); }
function third_part(node) { return head(tail(tail(tail(node)))); }

function extend(names, values, outer) {
    return length(names) === length(values)
           ? pair(pair(names, values), outer)
           : error(names, "wrong number of arguments for");
}

// The pair whose head holds the value of the name.
function cell_of(name, scope) {
    function search(names, values) {
        return is_null(names)
               ? cell_of(name, tail(scope))
               : head(names) === name
               ? values
               : search(tail(names), tail(values));
    }
    return is_null(scope) ? error(name, "unknown name") : search(head(head(scope)), tail(head(scope)));
}

function declared_names(node) {
    return has_tag(node, "sequence")
           ? accumulate(append, null, map(declared_names, first_part(node)))
           : has_tag(node, "constant_declaration") || has_tag(node, "variable_declaration") ||
             has_tag(node, "function_declaration")
           ? list(first_part(first_part(node)))
           : null;
}

function make_closure(parameters, body, scope) {
    return list("closure", map(first_part, parameters), body, scope);
}

function run_sequence(statements, scope) {
    if (is_null(statements)) {
        return undefined;
    } else {
        const value = evaluate(head(statements), scope);
        return is_null(tail(statements)) || has_tag(value, "returned") ? value : run_sequence(tail(statements), scope);
    }
}

function run_block(body, scope) {
    const names = declared_names(body);
    return evaluate(body, extend(names, map(name => "*not yet*", names), scope));
}

function store(name_node, value, scope) {
    set_head(cell_of(first_part(name_node), scope), value);
    return value;
}

function evaluate(node, scope) {
    return has_tag(node, "literal")
           ? first_part(node)
           : has_tag(node, "name")
           ? head(cell_of(first_part(node), scope))
           : has_tag(node, "application")
           ? call(evaluate(first_part(node), scope), map(operand => evaluate(operand, scope), second_part(node)))
           : has_tag(node, "binary_operator_combination") || has_tag(node, "unary_operator_combination")
           ? evaluate(list("application", list("name", first_part(node)), tail(tail(node))), scope)
           : has_tag(node, "conditional_expression") || has_tag(node, "conditional_statement")
           ? evaluate(evaluate(first_part(node), scope) ? second_part(node) : third_part(node), scope)
           : has_tag(node, "lambda_expression")
           ? make_closure(first_part(node), second_part(node), scope)
           : has_tag(node, "sequence")
           ? run_sequence(first_part(node), scope)
           : has_tag(node, "block")
           ? run_block(first_part(node), scope)
           : has_tag(node, "return_statement")
           ? list("returned", evaluate(first_part(node), scope))
           : has_tag(node, "function_declaration")
           ? store(first_part(node), make_closure(second_part(node), third_part(node), scope), scope)
           : has_tag(node, "constant_declaration") || has_tag(node, "variable_declaration") || has_tag(node, "assignment")
           ? store(first_part(node), evaluate(second_part(node), scope), scope)
           : error(node, "cannot evaluate");
}

function call(callee, values) {
    if (has_tag(callee, "primitive")) {
        return apply_in_underlying_javascript(first_part(callee), values);
    } else {
        const result = evaluate(second_part(callee), extend(first_part(callee), values, third_part(callee)));
        return has_tag(result, "returned") ? first_part(result) : undefined;
    }
}

const primitives = list(
    pair("pair", pair), pair("head", head), pair("tail", tail), pair("is_null", is_null),
    pair("+", (a, b) => a + b), pair("-", (a, b) => a - b), pair("*", (a, b) => a * b), pair("%", (a, b) => a % b),
    pair("===", (a, b) => a === b), pair("<", (a, b) => a < b), pair(">", (a, b) => a > b), pair("!", a => !a));
const outermost = extend(map(head, primitives), map(entry => list("primitive", tail(entry)), primitives), null);

run_block(parse(`
    function range(low, high) { return low > high ? null : pair(low, range(low + 1, high)); }
    function keep(test, xs) {
        return is_null(xs) ? null : test(head(xs)) ? pair(head(xs), keep(test, tail(xs))) : keep(test, tail(xs));
    }
    function primes(xs) {
        return is_null(xs) ? null : pair(head(xs), primes(keep(x => !(x % head(xs) === 0), tail(xs))));
    }
    function make_total() {
        let total = 0;
        return amount => { total = total + amount; return total; };
    }
    function each(f, xs) {
        if (is_null(xs)) { return f(0); } else { f(head(xs)); return each(f, tail(xs)); }
    }
    function ways(n) { return n < 3 ? 1 : ways(n - 1) + ways(n - 3); }
    const add = make_total();
    each(p => add(p * ways(p % 17)), primes(range(2, 600)));
`), outermost);
