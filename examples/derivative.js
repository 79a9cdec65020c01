// chapter=2
// Symbolic differentiation. A term is a number, a variable's name, or list(operator, left, right).

const operator = head;
const left = term => list_ref(term, 1);
const right = term => list_ref(term, 2);

const is_constant = (term, n) => is_number(term) && term === n;

function plus(a, b) {
    return is_constant(a, 0) ? b
         : is_constant(b, 0) ? a
         : is_number(a) && is_number(b) ? a + b
         : list("+", a, b);
}

function times(a, b) {
    return is_constant(a, 0) || is_constant(b, 0) ? 0
         : is_constant(a, 1) ? b
         : is_constant(b, 1) ? a
         : is_number(a) && is_number(b) ? a * b
         : list("*", a, b);
}

function power(base, n) {
    return n === 0 ? 1 : n === 1 ? base : list("^", base, n);
}

function derive(term, x) {
    if (!is_pair(term)) {
        return equal(term, x) ? 1 : 0;
    } else {
        const a = left(term);
        const b = right(term);
        return operator(term) === "+" ? plus(derive(a, x), derive(b, x))
             : operator(term) === "*" ? plus(times(derive(a, x), b), times(a, derive(b, x)))
             : times(times(b, power(a, b - 1)), derive(a, x));
    }
}

function show(term) {
    return is_pair(term) ? "(" + show(left(term)) + " " + operator(term) + " " + show(right(term)) + ")"
         : is_number(term) ? stringify(term)
         : term;
}

const cubic = plus(power("x", 3), times("a", "x"));
display_list(cubic);
for_each(x => raw_display(show(derive(cubic, x)), "by " + x + ":"), list("x", "a"));
derive(derive(cubic, "x"), "x");
