// Sine, exponential and logarithm from their series, compared with the built-in functions.
const epsilon = 1e-12;

function abs(x) {
    return x >= 0 ? x : -x;
}

function sine(x) {
    function terms(term, k) {
        return abs(term) < epsilon ? 0 : term + terms(-term * x * x / ((k + 1) * (k + 2)), k + 2);
    }
    return terms(x, 1);
}

function exponential(x) {
    function horner(k, acc) {
        return k < 1 ? acc : horner(k - 1, 1 + x * acc / k);
    }
    return horner(25, 1);
}

function logarithm(x) {
    const z = (x - 1) / (x + 1);
    function iter(sum, power, k) {
        if (abs(power) > epsilon) {
            return iter(sum + power / k, power * z * z, k + 2);
        } else {
            return 2 * sum;
        }
    }
    return iter(0, z, 1);
}

function worst(f, g, x, dx, so_far) {
    return x >= 3 ? so_far : worst(f, g, x + dx, dx, math_max(so_far, abs(f(x) - g(x))));
}

const dx = 2.5 / 8000;
worst(sine, math_sin, 0.5, dx, 0) + worst(exponential, math_exp, 0.5, dx, 0) + worst(logarithm, math_log, 0.5, dx, 0) < 1e-9;
