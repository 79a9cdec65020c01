// chapter=3
// Solves linear systems by elimination with pivoting, Cholesky factors, and sparse conjugate gradients.
function system(n) {
    const A = [];
    for (let i = 0; i < n; i = i + 1) {
        A[i] = [];
        for (let j = 0; j < n; j = j + 1) {
            A[i][j] = 1 / (1 + math_abs(i - j)) + (i === j ? 2 : 0);
        }
        A[i][n] = i % 5 + 1;
    }
    return A;
}

function gauss(n) {
    const A = system(n);
    for (let k = 0; k < n; k = k + 1) {
        let p = k;
        for (let i = k + 1; i < n; i = i + 1) {
            if (math_abs(A[i][k]) > math_abs(A[p][k])) { p = i; }
        }
        const pivot_row = A[p];
        A[p] = A[k];
        A[k] = pivot_row;
        for (let i = k + 1; i < n; i = i + 1) {
            const row = A[i];
            const factor = row[k] / pivot_row[k];
            for (let j = k; j <= n; j = j + 1) { row[j] = row[j] - factor * pivot_row[j]; }
        }
    }
    const x = [];
    for (let i = n - 1; i >= 0; i = i - 1) {
        let s = A[i][n];
        for (let j = i + 1; j < n; j = j + 1) { s = s - A[i][j] * x[j]; }
        x[i] = s / A[i][i];
    }
    return x[4];
}

function cholesky_trace(n) {
    const A = system(n);
    const L = [];
    let trace = 0;
    for (let i = 0; i < n; i = i + 1) {
        L[i] = [];
        for (let j = 0; j <= i; j = j + 1) {
            let s = 0;
            for (let k = 0; k < j; k = k + 1) { s = s + L[i][k] * L[j][k]; }
            L[i][j] = i === j ? math_sqrt(A[i][i] - s) : (A[i][j] - s) / L[j][j];
        }
        trace = trace + L[i][i];
    }
    return trace;
}

function dot(u, v) {
    let s = 0;
    for (let i = 0; i < array_length(u); i = i + 1) { s = s + u[i] * v[i]; }
    return s;
}

// The matrix is in compressed rows: row i owns the entries from start[i] up to start[i + 1].
function conjugate_gradients(n) {
    const start = [0];
    const column = [];
    const entry = [];
    const x = [];
    const r = [];
    const p = [];
    const q = [];
    let used = 0;
    for (let i = 0; i < n; i = i + 1) {
        for (let j = math_max(0, i - 2); j <= math_min(n - 1, i + 2); j = j + 1) {
            column[used] = j;
            entry[used] = i === j ? 4.1 : -1;
            used = used + 1;
        }
        start[i + 1] = used;
        x[i] = 0;
        r[i] = i % 7 + 0.5;
        p[i] = r[i];
    }
    let rr = dot(r, r);
    for (let step = 0; step < 40 && rr > 1e-18; step = step + 1) {
        for (let i = 0; i < n; i = i + 1) {
            q[i] = 0;
            for (let k = start[i]; k < start[i + 1]; k = k + 1) { q[i] = q[i] + entry[k] * p[column[k]]; }
        }
        const alpha = rr / dot(p, q);
        for (let i = 0; i < n; i = i + 1) {
            x[i] = x[i] + alpha * p[i];
            r[i] = r[i] - alpha * q[i];
        }
        const previous = rr;
        rr = dot(r, r);
        for (let i = 0; i < n; i = i + 1) { p[i] = r[i] + rr / previous * p[i]; }
    }
    return x[3];
}

math_round(1000 * (gauss(110) + cholesky_trace(120) + conjugate_gradients(750)));
