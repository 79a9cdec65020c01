// Square, cube and fifth roots by iterative improvement, and a minimum by golden-section search.
function iterative_improve(good_enough, improve) {
    function attempt(guess) {
        return good_enough(guess) ? guess : attempt(improve(guess));
    }
    return attempt;
}

function average(x, y) {
    return (x + y) / 2;
}

function expt(b, n) {
    return n === 0 ? 1 : b * expt(b, n - 1);
}

function sqrt(x) {
    return iterative_improve(g => math_abs(g * g - x) < 0.0001, g => average(g, x / g))(1);
}

function root(n, x) {
    const close = g => math_abs(expt(g, n) / x - 1) < 1e-9;
    const better = g => ((n - 1) * g + x / expt(g, n - 1)) / n;
    return iterative_improve(close, better)(2);
}

const ratio = (sqrt(5) - 1) / 2;

function minimise(f, a, b) {
    const c = b - ratio * (b - a);
    const d = a + ratio * (b - a);
    return b - a < 0.001 ? average(a, b) : f(c) < f(d) ? minimise(f, a, d) : minimise(f, c, b);
}

function tabulate(k) {
    return k === 0 ? 0 : sqrt(k) + root(3, k) + root(5, k) + minimise(x => x + k / x, 1, 100) + tabulate(k - 1);
}

math_round(tabulate(2800));
