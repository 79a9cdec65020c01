// Adaptive integration of Legendre and Chebyshev polynomials given by their recurrences.
function legendre(n, x) {
    function iter(k, previous, current) {
        return k === n ? current : iter(k + 1, current, ((2 * k + 1) * x * current - k * previous) / (k + 1));
    }
    return n === 0 ? 1 : iter(1, 1, x);
}

function chebyshev(n, x) {
    return n === 0 ? 1 : n === 1 ? x : 2 * x * chebyshev(n - 1, x) - chebyshev(n - 2, x);
}

function integral(f, a, b, tolerance) {
    function refine(left, right, f_left, f_right, whole) {
        const mid = (left + right) / 2;
        const f_mid = f(mid);
        const first = (f_left + f_mid) * (mid - left) / 2;
        const second = (f_mid + f_right) * (right - mid) / 2;
        if (right - left < 0.1 && math_abs(first + second - whole) <= tolerance) {
            return first + second;
        } else {
            return refine(left, mid, f_left, f_mid, first) + refine(mid, right, f_mid, f_right, second);
        }
    }
    return refine(a, b, f(a), f(b), 0);
}

function products(k) {
    return k === 0 ? 0
         : integral(x => legendre(2 + k % 9, x) * chebyshev(2 + k % 5, x), -1, 1, 1e-7) + products(k - 1);
}

math_round(1000 * products(30));
