// chapter=3
// An in-place FFT, a Haar wavelet transform, and polynomials multiplied, divided and evaluated modulo a prime.
const P = 7681;

function fft(re, im) {
    const n = array_length(re);
    let j = 0;
    for (let i = 1; i < n; i = i + 1) {
        let bit = n / 2;
        while (j >= bit) {
            j = j - bit;
            bit = bit / 2;
        }
        j = j + bit;
        if (i < j) {
            const tr = re[i];
            const ti = im[i];
            re[i] = re[j];
            im[i] = im[j];
            re[j] = tr;
            im[j] = ti;
        }
    }
    for (let half = 1; half < n; half = half * 2) {
        const cos = math_cos(math_PI / half);
        const sin = -math_sin(math_PI / half);
        for (let base = 0; base < n; base = base + 2 * half) {
            let wr = 1;
            let wi = 0;
            for (let a = base; a < base + half; a = a + 1) {
                const b = a + half;
                const vr = re[b] * wr - im[b] * wi;
                const vi = re[b] * wi + im[b] * wr;
                re[b] = re[a] - vr;
                im[b] = im[a] - vi;
                re[a] = re[a] + vr;
                im[a] = im[a] + vi;
                const turned = wr * cos - wi * sin;
                wi = wr * sin + wi * cos;
                wr = turned;
            }
        }
    }
}

function sawtooth(n, period) {
    const xs = [];
    for (let i = 0; i < n; i = i + 1) { xs[i] = i % period; }
    return xs;
}

function loudest(period) {
    const re = sawtooth(512, period);
    const im = sawtooth(512, 1);
    fft(re, im);
    let peak = 1;
    for (let k = 2; k < 256; k = k + 1) {
        if (re[k] * re[k] + im[k] * im[k] > re[peak] * re[peak] + im[peak] * im[peak]) { peak = k; }
    }
    return peak;
}

function haar(xs) {
    const scratch = sawtooth(array_length(xs), 1);
    let large = 0;
    for (let n = array_length(xs) / 2; n >= 1; n = n / 2) {
        for (let i = 0; i < n; i = i + 1) {
            scratch[i] = (xs[2 * i] + xs[2 * i + 1]) / 2;
            scratch[n + i] = (xs[2 * i] - xs[2 * i + 1]) / 2;
            if (math_abs(scratch[n + i]) > 0.75) { large = large + 1; }
        }
        for (let i = 0; i < 2 * n; i = i + 1) { xs[i] = scratch[i]; }
    }
    return large;
}

function multiply(f, g) {
    const h = sawtooth(array_length(f) + array_length(g) - 1, 1);
    for (let i = 0; i < array_length(f); i = i + 1) {
        for (let j = 0; j < array_length(g); j = j + 1) { h[i + j] = (h[i + j] + f[i] * g[j]) % P; }
    }
    return h;
}

// Leaves in f its remainder by x^d + g, where g has d coefficients.
function reduce(f, g) {
    const d = array_length(g);
    for (let top = array_length(f) - 1; top >= d; top = top - 1) {
        const lead = P - f[top];
        for (let j = 0; j < d; j = j + 1) { f[top - d + j] = (f[top - d + j] + lead * g[j]) % P; }
        f[top] = 0;
    }
}

function horner(f, x) {
    let y = 0;
    for (let i = array_length(f) - 1; i >= 0; i = i - 1) { y = (y * x + f[i]) % P; }
    return y;
}

let digest = 0;
for (let period = 3; period < 27; period = period + 1) { digest = digest + loudest(period); }
for (let period = 3; period < 35; period = period + 1) { digest = digest + haar(sawtooth(1024, period)); }
const product = multiply(sawtooth(870, 97), sawtooth(150, 61));
reduce(product, sawtooth(120, 43));
for (let x = 0; x < 350; x = x + 1) { digest = digest + horner(product, x); }
digest;
