// The golden ratio, e and tangents from continued fractions, recursively and iteratively.
function cont_frac(n, d, k) {
    function from(i) {
        return i > k ? 0 : n(i) / (d(i) + from(i + 1));
    }
    return from(1);
}

function cont_frac_iter(n, d, k) {
    function iter(i, result) {
        return i === 0 ? result : iter(i - 1, n(i) / (d(i) + result));
    }
    return iter(k, 0);
}

const phi = k => 1 / cont_frac(i => 1, i => 1, k);
const euler = k => 2 + cont_frac_iter(i => 1, i => i % 3 === 2 ? 2 * (i + 1) / 3 : 1, k);

function tan_cf(x, k) {
    return cont_frac(i => i === 1 ? x : -x * x, i => 2 * i - 1, k);
}

function survey(count, total) {
    const terms = 10 + count % 20;
    return count === 0 ? total : survey(count - 1, total + phi(terms) - euler(terms) + tan_cf(terms / 25, terms));
}

math_floor(survey(5000, 0));
