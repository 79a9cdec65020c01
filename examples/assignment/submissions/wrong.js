// chapter=2
function power(base, exponent) {
    return exponent < 0
           ? error(exponent, "negative exponent:")
           : exponent <= 1
           ? base
           : base * power(base, exponent - 1);
}

function powers(base, count) {
    return count === 0 ? null : pair(1, map(x => base * x, powers(base, count - 1)));
}
