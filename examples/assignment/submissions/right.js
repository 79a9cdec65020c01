// chapter=2
function power(base, exponent) {
    return exponent < 0
           ? error(exponent, "negative exponent:")
           : exponent === 0
           ? 1
           : base * power(base, exponent - 1);
}

function powers(base, count) {
    return build_list(exponent => power(base, exponent), count);
}
