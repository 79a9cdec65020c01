// chapter=2
function power(base, exponent) {
    function loop(left, product) {
        return left === 0 ? product : loop(left - 1, product * base);
    }
    return loop(exponent, 1);
}

function powers(base, count) {
    return build_list(exponent => power(base, exponent), count);
}
