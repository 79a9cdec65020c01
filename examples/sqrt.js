// Square roots as fixed points: the root of x is the y for which y = x / y.

function fixed_point(f, guess) {
    const next = f(guess);
    return math_abs(next - guess) < 1e-12 ? next : fixed_point(f, next);
}

// Going only half way stops the guesses from oscillating.
function damped(f) {
    return y => (y + f(y)) / 2;
}

function sqrt(x) {
    return fixed_point(damped(y => x / y), 1);
}

display(sqrt(2), "sqrt(2) =");
display(sqrt(144), "sqrt(144) =");
(1 + sqrt(5)) / 2;
