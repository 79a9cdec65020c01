// chapter=4
// An evaluator for Source §1, which turns each node of a syntax tree into a function of the environment.
// An environment is a list of bindings, each a pair of a name and a value.

const part = list_ref;
const text_of = name => part(name, 1);

function binding(name, env) {
    return is_null(env) ? error(name, "unbound name:")
         : head(head(env)) === name ? head(env)
         : binding(name, tail(env));
}

function bind(names, values, env) {
    return is_null(names) ? env : pair(pair(head(names), head(values)), bind(tail(names), tail(values), env));
}

// A statement yields null to go on, or a list of the value that its function returns.
function translate(node) {
    const rule = tail(binding(head(node), rules));
    return apply_in_underlying_javascript(rule, tail(node));
}

function statement(node) {
    const run = translate(node);
    const is_expression = is_null(member(head(node), statement_tags));
    return is_expression ? env => { last_value = run(env); return null; } : run;
}

function call(callee, operands) {
    const codes = map(translate, operands);
    return env => apply_in_underlying_javascript(callee(env), map(code => code(env), codes));
}

function choice(test, yes, no) {
    return env => test(env) ? yes(env) : no(env);
}

function lambda(parameters, body) {
    const names = map(text_of, parameters);
    const run = statement(body);
    return env => (...values) => {
        const returned = run(bind(names, list(...values), env));
        return is_null(returned) ? undefined : head(returned);
    };
}

function declaration(name, code) {
    return env => { set_tail(binding(text_of(name), env), code(env)); return null; };
}

function block(body) {
    const is_declaration = node => head(node) === "constant_declaration" || head(node) === "function_declaration";
    const declarations = filter(is_declaration, head(body) === "sequence" ? part(body, 1) : list(body));
    const names = map(node => text_of(part(node, 1)), declarations);
    const run = statement(body);
    return env => run(bind(names, map(name => undefined, names), env));
}

function in_turn(first, rest) {
    return env => {
        const returned = first(env);
        return is_null(returned) ? rest(env) : returned;
    };
}

const named = name => env => tail(binding(name, env));

const statement_tags = list("sequence", "block", "return_statement", "conditional_statement",
                            "constant_declaration", "function_declaration");

const rules = list(
    pair("literal", value => env => value),
    pair("name", named),
    pair("application", (callee, operands) => call(translate(callee), operands)),
    pair("unary_operator_combination", (symbol, a) => call(named(symbol), list(a))),
    pair("binary_operator_combination", (symbol, a, b) => call(named(symbol), list(a, b))),
    pair("logical_composition", (symbol, a, b) => symbol === "&&"
        ? choice(translate(a), translate(b), env => false)
        : choice(translate(a), env => true, translate(b))),
    pair("conditional_expression", (test, a, b) => choice(translate(test), translate(a), translate(b))),
    pair("conditional_statement", (test, a, b) => choice(translate(test), statement(a), statement(b))),
    pair("lambda_expression", lambda),
    pair("constant_declaration", (name, value) => declaration(name, translate(value))),
    pair("function_declaration", (name, parameters, body) => declaration(name, lambda(parameters, body))),
    pair("return_statement", value => call(env => list, list(value))),
    pair("sequence", nodes => accumulate(in_turn, env => null, map(statement, nodes))),
    pair("block", block));

const globals = list(
    pair("+", (a, b) => a + b), pair("-", (a, b) => a - b), pair("*", (a, b) => a * b),
    pair("/", (a, b) => a / b), pair("%", (a, b) => a % b), pair("<", (a, b) => a < b),
    pair(">", (a, b) => a > b), pair("===", (a, b) => a === b), pair("!", a => !a),
    pair("-unary", a => -a), pair("display", display));

let last_value = undefined;

function evaluate(program) {
    block(parse(program))(globals);
    return last_value;
}

evaluate(`
    function gcd(a, b) {
        if (b === 0) { return a; } else { return gcd(b, a % b); }
    }
    const factorial = n => n < 2 ? 1 : n * factorial(n - 1);
    display(gcd(1071, 462), "gcd:");
    factorial(10);
`);
