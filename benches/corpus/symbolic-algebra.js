// chapter=2
// Expressions as tagged lists are differentiated, simplified, printed and evaluated.
function is_a(tag, e) { return is_pair(e) && head(e) === tag; }
function left(e) { return head(tail(e)); }
function right(e) { return head(tail(tail(e))); }
function is_exactly(e, n) { return is_number(e) && e === n; }

function sum(a, b) {
    return is_exactly(a, 0) ? b
           : is_exactly(b, 0) ? a
           : is_number(a) && is_number(b) ? a + b
           : equal(a, b) ? product(2, a)
           : list("+", a, b);
}

function product(a, b) {
    return is_exactly(a, 0) || is_exactly(b, 0) ? 0
           : is_exactly(a, 1) ? b
           : is_exactly(b, 1) ? a
           : is_number(a) && is_number(b) ? a * b
           : is_number(b) ? product(b, a)
           : is_number(a) && is_a("*", b) && is_number(left(b)) ? product(a * left(b), right(b))
           : list("*", a, b);
}

function power(base, n) {
    return n === 0 ? 1 : n === 1 ? base : is_a("^", base) ? power(left(base), n * right(base)) : list("^", base, n);
}

function derive(e, variable) {
    return is_number(e) ? 0
           : is_string(e) ? (e === variable ? 1 : 0)
           : is_a("+", e) ? sum(derive(left(e), variable), derive(right(e), variable))
           : is_a("*", e)
           ? sum(product(derive(left(e), variable), right(e)), product(left(e), derive(right(e), variable)))
           : is_a("^", e) ? product(product(right(e), power(left(e), right(e) - 1)), derive(left(e), variable))
           : error(e, "cannot differentiate");
}

function substitute(e, variable, replacement) {
    const inside = part => substitute(part, variable, replacement);
    return is_number(e) ? e
           : is_string(e) ? (e === variable ? replacement : e)
           : (is_a("+", e) ? sum : is_a("*", e) ? product : power)(inside(left(e)), inside(right(e)));
}

const modulus = 65521;

function value_of(e, bindings) {
    function raise(x, n) {
        return n === 0 ? 1 : x * raise(x, n - 1) % modulus;
    }
    return is_number(e) ? e % modulus
           : is_string(e) ? tail(head(filter(binding => head(binding) === e, bindings)))
           : is_a("+", e) ? (value_of(left(e), bindings) + value_of(right(e), bindings)) % modulus
           : is_a("*", e) ? value_of(left(e), bindings) * value_of(right(e), bindings) % modulus
           : raise(value_of(left(e), bindings), right(e));
}

function leaves(e) {
    return is_pair(e) ? accumulate((part, count) => leaves(part) + count, 0, tail(e)) : 1;
}

function show(e) {
    return is_pair(e) ? "(" + show(left(e)) + " " + head(e) + " " + show(right(e)) + ")" : is_string(e) ? e : stringify(e);
}

function study(k) {
    const seed = sum(product("x", power(sum("x", product(k, "y")), 3)), product(sum("y", k), power("x", 2)));
    const nested = substitute(seed, "y", sum(product("x", "y"), power(sum("y", 1), 2)));
    const derived = accumulate((variable, e) => derive(e, variable), nested, list("x", "y", "x", "y", "x"));
    return leaves(derived) + value_of(derived, list(pair("x", k), pair("y", k + 2)));
}

display(show(derive(power(sum(product("x", "y"), 3), 4), "x")));
accumulate((x, total) => (total * 31 + x) % 1000000007, 0, map(study, enum_list(1, 200)));
