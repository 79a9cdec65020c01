// chapter=3
// Arithmetic on tagged data, dispatched through a table, with a tower of integers, fractions and polynomials.
const table = list("operations");

function find(key, records) {
    return is_null(records) ? undefined : equal(key, head(head(records))) ? head(records) : find(key, tail(records));
}

function install(operation, tags, method) {
    if (is_undefined(find(operation, tail(table)))) {
        set_tail(table, pair(list(operation), tail(table)));
    }
    const row = find(operation, tail(table));
    set_tail(row, pair(pair(tags, method), tail(row)));
}

function method_for(operation, tags) {
    const record = find(tags, tail(find(operation, tail(table))));
    return is_undefined(record) ? undefined : tail(record);
}

const tower = list("integer", "fraction", "polynomial");
const is_below = (a, b) => length(member(head(a), tower)) > length(member(head(b), tower));

function unary(operation, x) {
    return method_for(operation, list(head(x)))(tail(x));
}

function binary(operation, a, b) {
    const method = method_for(operation, list(head(a), head(b)));
    return !is_undefined(method) ? method(tail(a), tail(b))
           : is_below(a, b) ? binary(operation, unary("raise", a), b)
           : binary(operation, a, unary("raise", b));
}

const add = (a, b) => binary("add", a, b);
const multiply = (a, b) => binary("multiply", a, b);
const integer = n => pair("integer", n);
const polynomial = terms => pair("polynomial", terms);

function gcd(a, b) {
    return b === 0 ? math_abs(a) : gcd(b, a % b);
}

function fraction(n, d) {
    const common = gcd(n, d);
    return d === common ? integer(n / common) : pair("fraction", pair(n / common, d / common));
}

function install_numbers() {
    const integers = list("integer", "integer");
    install("add", integers, (a, b) => integer(a + b));
    install("multiply", integers, (a, b) => integer(a * b));
    install("is_zero", list("integer"), n => n === 0);
    install("raise", list("integer"), n => pair("fraction", pair(n, 1)));
    const fractions = list("fraction", "fraction");
    install("add", fractions, (a, b) => fraction(head(a) * tail(b) + head(b) * tail(a), tail(a) * tail(b)));
    install("multiply", fractions, (a, b) => fraction(head(a) * head(b), tail(a) * tail(b)));
    install("is_zero", list("fraction"), q => head(q) === 0);
    install("raise", list("fraction"), q => polynomial(list(pair(0, fraction(head(q), tail(q))))));
}

// A term is a pair of a degree and a coefficient; the highest degree comes first.
function install_polynomials() {
    function adjoin(degree, coefficient, terms) {
        return unary("is_zero", coefficient) ? terms : pair(pair(degree, coefficient), terms);
    }
    function add_terms(p, q) {
        if (is_null(p) || is_null(q)) {
            return is_null(p) ? q : p;
        }
        const s = head(p);
        const t = head(q);
        return head(s) > head(t) ? pair(s, add_terms(tail(p), q))
               : head(s) < head(t) ? pair(t, add_terms(p, tail(q)))
               : adjoin(head(s), add(tail(s), tail(t)), add_terms(tail(p), tail(q)));
    }
    function scale(s, q) {
        return map(t => pair(head(s) + head(t), multiply(tail(s), tail(t))), q);
    }
    const both = list("polynomial", "polynomial");
    install("add", both, (p, q) => polynomial(add_terms(p, q)));
    install("multiply", both, (p, q) => polynomial(accumulate((s, rest) => add_terms(scale(s, q), rest), null, p)));
    install("is_zero", list("polynomial"), is_null);
}

install_numbers();
install_polynomials();

function power(x, n) {
    return n === 0 ? integer(1) : multiply(x, power(x, n - 1));
}

let total = 0;
for (let k = 1; k <= 250; k = k + 1) {
    const base = polynomial(list(pair(3, integer(1)), pair(1, fraction(k % 5 + 1, 2)), pair(0, integer(-1 - k % 3))));
    const result = add(multiply(power(base, 4), power(add(base, fraction(1, 2)), 3)), integer(k));
    const at_one = accumulate((term, rest) => add(tail(term), rest), integer(0), tail(result));
    total = total + math_abs(tail(multiply(at_one, integer(128))));
}
total;
