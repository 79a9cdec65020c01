// Builds filters and control loops out of functions of time, and solves a small system with tables of numbers.
function constant(k) { return t => k; }
function sine(frequency, phase) { return t => math_sin(frequency * t + phase); }
function scaled(k, f) { return t => k * f(t); }
function summed(f, g) { return t => f(t) + g(t); }
function product(f, g) { return t => f(t) * g(t); }
function delayed(d, f) { return t => t < d ? 0 : f(t - d); }
function clipped(low, high, f) {
    return t => {
        const y = f(t);
        return y < low ? low : y > high ? high : y;
    };
}

// A table of a signal's first samples.
function table(f, from, count) {
    if (count === 1) {
        const sample = f(from);
        return i => sample;
    } else {
        const half = math_floor(count / 2);
        const early = table(f, from, half);
        const late = table(f, from + half, count - half);
        return i => i < half ? early(i) : late(i - half);
    }
}
function quad(a, b, c, d) {
    return i => i < 2 ? (i < 1 ? a : b) : i === 2 ? c : d;
}
function replaced(v, at, x) { return i => i === at ? x : v(i); }

function sum(term, from, to) {
    function go(i, total) { return i >= to ? total : go(i + 1, total + term(i)); }
    return go(from, 0);
}
function best(score, from, to) {
    function go(i, where, most) {
        if (i === to) {
            return where;
        } else {
            const s = score(i);
            return s > most ? go(i + 1, i, s) : go(i + 1, where, most);
        }
    }
    return go(from, from, -Infinity);
}
function dot(u, v, n) { return sum(i => u(i) * v(i), 0, n); }
function convolved(taps, n, f) { return t => sum(k => t >= k ? taps(k) * f(t - k) : 0, 0, n); }

function matrix(entry, n) {
    const cells = table(k => entry(math_floor(k / n), k % n), 0, n * n);
    return (row, column) => cells(row * n + column);
}
function relaxed(a, b, x, n, sweeps) {
    function sweep(row, y) {
        return row === n
               ? table(y, 0, n)
               : sweep(row + 1, replaced(y, row, y(row) + (b(row) - dot(j => a(row, j), y, n)) / a(row, row)));
    }
    return sweeps === 0 ? x : relaxed(a, b, sweep(0, x), n, sweeps - 1);
}

function trial(k) {
    const source = summed(product(sine(0.3, k), sine(0.02, 0)), delayed(9, scaled(0.5, sine(0.9 + k / 50, 1))));
    const heard = table(clipped(-0.9, 0.9, summed(source, constant(0.01))), 0, 300);
    const smooth = table(convolved(quad(0.1, 0.4, 0.4, 0.1), 4, heard), 0, 300);
    const correlation = table(lag => dot(smooth, t => smooth(t + lag), 250), 0, 12);
    const a = matrix((i, j) => correlation(math_abs(i - j)) + (i === j ? 20 : 0), 10);
    const weights = relaxed(a, i => correlation(i + 1), constant(0), 10, 12);
    return best(weights, 0, 10) + math_abs(dot(weights, weights, 10));
}
math_floor(1000 * sum(trial, 0, 90));
