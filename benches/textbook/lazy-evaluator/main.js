// chapter=4
// An evaluator in which an argument is computed only when it is needed, and then only once.
const n = 4; // size

// Syntax.
function is_tagged(component, tag) {
    return is_pair(component) && head(component) === tag;
}

function is_literal(component) { return is_tagged(component, "literal"); }
function literal_value(component) { return head(tail(component)); }

function is_name(component) { return is_tagged(component, "name"); }
function name_text(component) { return head(tail(component)); }

function is_call(component) { return is_tagged(component, "application"); }
function call_target(component) { return head(tail(component)); }
function call_operands(component) { return head(tail(tail(component))); }

function is_operation(component) {
    return is_tagged(component, "binary_operator_combination") || is_tagged(component, "unary_operator_combination");
}
function operation_symbol(component) { return head(tail(component)); }
function operation_operands(component) { return tail(tail(component)); }

function is_choice(component) {
    return is_tagged(component, "conditional_expression") || is_tagged(component, "conditional_statement");
}
function choice_test(component) { return list_ref(component, 1); }
function choice_branch(component, outcome) { return list_ref(component, outcome ? 2 : 3); }

function is_lambda(component) { return is_tagged(component, "lambda_expression"); }
function lambda_names(component) { return map(name_text, head(tail(component))); }
function lambda_body(component) { return head(tail(tail(component))); }

function is_definition(component) {
    return is_tagged(component, "constant_declaration") || is_tagged(component, "function_declaration");
}
function defined_name(component) { return name_text(head(tail(component))); }
function defined_expression(component) {
    return is_tagged(component, "function_declaration")
           ? pair("lambda_expression", tail(tail(component)))
           : head(tail(tail(component)));
}

function statements_of(component) {
    return is_tagged(component, "sequence") ? head(tail(component)) : list(component);
}

// An environment is a list of frames, and a frame is a list of bindings.
function bind_all(names, values) {
    return is_null(names) ? null : pair(pair(head(names), head(values)), bind_all(tail(names), tail(values)));
}

function binding_of(name, environment) {
    function in_frame(bindings) {
        return is_null(bindings)
               ? binding_of(name, tail(environment))
               : head(head(bindings)) === name
               ? head(bindings)
               : in_frame(tail(bindings));
    }
    return is_null(environment) ? error(name, "no binding for") : in_frame(head(environment));
}

// Promises.
let promises_made = 0;
let promises_kept = 0;

function promise(expression, environment) {
    promises_made = promises_made + 1;
    return list("promise", expression, environment);
}

function force(value) {
    if (is_tagged(value, "promise")) {
        const result = demand(head(tail(value)), head(tail(tail(value))));
        promises_kept = promises_kept + 1;
        set_head(value, "kept");
        set_tail(value, list(result));
        return result;
    } else {
        return is_tagged(value, "kept") ? head(tail(value)) : value;
    }
}

function demand(expression, environment) {
    return force(evaluate(expression, environment));
}

// Evaluation.
function evaluate(component, environment) {
    return is_literal(component)
           ? literal_value(component)
           : is_name(component)
           ? tail(binding_of(name_text(component), environment))
           : is_call(component)
           ? invoke(demand(call_target(component), environment), call_operands(component), environment)
           : is_operation(component)
           ? invoke(tail(binding_of(operation_symbol(component), operators)), operation_operands(component), environment)
           : is_choice(component)
           ? evaluate(choice_branch(component, demand(choice_test(component), environment)), environment)
           : is_lambda(component)
           ? list("function", lambda_names(component), lambda_body(component), environment)
           : is_tagged(component, "return_statement")
           ? evaluate(head(tail(component)), environment)
           : is_tagged(component, "block")
           ? evaluate_block(statements_of(head(tail(component))), environment)
           : error(component, "unknown syntax");
}

// A block is some definitions, which may all refer to each other, and a last statement.
function evaluate_block(statements, environment) {
    const inner = pair(null, environment);
    const definitions = filter(is_definition, statements);
    set_head(inner, map(d => pair(defined_name(d), promise(defined_expression(d), inner)), definitions));
    return evaluate(list_ref(statements, length(definitions)), inner);
}

function invoke(callee, operands, environment) {
    if (is_tagged(callee, "builtin")) {
        return apply_in_underlying_javascript(tail(callee), map(operand => demand(operand, environment), operands));
    } else if (is_tagged(callee, "function")) {
        const frame = bind_all(list_ref(callee, 1), map(operand => promise(operand, environment), operands));
        return evaluate(list_ref(callee, 2), pair(frame, list_ref(callee, 3)));
    } else {
        return error(callee, "not a function");
    }
}

function builtin(name, implementation) {
    return pair(name, pair("builtin", implementation));
}

const operators = list(list(
    builtin("+", (a, b) => a + b),
    builtin("-", (a, b) => a - b),
    builtin("*", (a, b) => a * b),
    builtin("%", (a, b) => a % b),
    builtin("===", (a, b) => a === b),
    builtin("<", (a, b) => a < b),
    builtin("!", a => !a)));

// Lists made of functions are lazy in both parts, so they can be endless.
const program = parse(`size => {
    function cons(x, xs) { return pick => pick(x, xs); }
    function first(xs) { return xs((x, rest) => x); }
    function rest(xs) { return xs((x, others) => others); }
    function from(k) { return cons(k, from(k + 1)); }
    function each(f, xs) { return cons(f(first(xs)), each(f, rest(xs))); }
    function zip(f, xs, ys) { return cons(f(first(xs), first(ys)), zip(f, rest(xs), rest(ys))); }
    function only(test, xs) { return test(first(xs)) ? cons(first(xs), only(test, rest(xs))) : only(test, rest(xs)); }
    function total(count, xs) { return count === 0 ? 0 : (first(xs) + total(count - 1, rest(xs))) % 1000003; }
    function sieve(xs) {
        const p = first(xs);
        return cons(p, sieve(only(k => !(k % p === 0), rest(xs))));
    }
    function blend(xs, ys) {
        const x = first(xs);
        const y = first(ys);
        return x < y ? cons(x, blend(rest(xs), ys)) : y < x ? cons(y, blend(xs, rest(ys))) : blend(rest(xs), ys);
    }
    const growth = cons(size, cons(1, zip((a, b) => (a + b) % 9973, growth, rest(growth))));
    const regular = cons(1, blend(each(k => 2 * k, regular), blend(each(k => 3 * k, regular), each(k => 5 * k, regular))));
    return total(20 + size, sieve(from(2))) + total(150, growth) + total(60, regular);
};`);

const main = demand(program, null);
let checksum = 0;
for (let size = 1; size <= n; size = size + 1) {
    checksum = (checksum * 31 + force(invoke(main, list(list("literal", size)), null))) % 1000000007;
}
display(promises_made, "made");
display(promises_kept, "kept");
checksum;
