// Sums and products as cases of one filtered accumulation: Wallis's product, Leibniz's series and Luhn digits.
function filtered_accumulate(combiner, null_value, term, a, next, b, keep) {
    return a > b
           ? null_value
           : keep(a)
           ? combiner(term(a), filtered_accumulate(combiner, null_value, term, next(a), next, b, keep))
           : filtered_accumulate(combiner, null_value, term, next(a), next, b, keep);
}

const plus = (x, y) => x + y;
const times = (x, y) => x * y;
const inc = x => x + 1;
const always = x => true;

function wallis(n) {
    return 2 * filtered_accumulate(times, 1, k => 4 * k * k / (4 * k * k - 1), 1, inc, n, always);
}

function leibniz(n) {
    return 8 * filtered_accumulate(plus, 0, x => 1 / (x * (x + 2)), 1, x => x + 4, n, always);
}

function luhn(n, doubled) {
    const digit = n % 10;
    const value = !doubled ? digit : digit < 5 ? 2 * digit : 2 * digit - 9;
    return n === 0 ? 0 : value + luhn((n - digit) / 10, !doubled);
}

function is_valid(n) {
    return luhn(4000000 + n, false) % 10 === 0;
}

math_round(filtered_accumulate(plus, 0, n => wallis(n % 200) + leibniz(n % 300), 1, inc, 14000, is_valid));
