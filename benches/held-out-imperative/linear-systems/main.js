// chapter=3
// Dense linear algebra on arrays of rows: an inverse by LU decomposition with pivoting, least squares by Cholesky's
// method, the same solution by Gauss-Seidel iteration, and the greatest eigenvalue by the power method.
const problems = 40; // size

const ROWS = 70;
const COLUMNS = 48;

let seed = 1809;
function uniform() {
    seed = seed * 48271 % 2147483647;
    return 2 * seed / 2147483647 - 1;
}

function random_vector(n) {
    const v = [];
    for (let i = 0; i < n; i = i + 1) {
        v[i] = uniform();
    }
    return v;
}

function zeros(n) {
    const v = [];
    for (let i = 0; i < n; i = i + 1) {
        v[i] = 0;
    }
    return v;
}

function dot(u, v) {
    let sum = 0;
    for (let i = 0; i < array_length(u); i = i + 1) {
        sum = sum + u[i] * v[i];
    }
    return sum;
}

function apply(A, v) {
    const result = [];
    for (let i = 0; i < array_length(A); i = i + 1) {
        result[i] = dot(A[i], v);
    }
    return result;
}

function transpose(A) {
    const T = [];
    for (let j = 0; j < array_length(A[0]); j = j + 1) {
        T[j] = [];
        for (let i = 0; i < array_length(A); i = i + 1) {
            T[j][i] = A[i][j];
        }
    }
    return T;
}

function multiply(A, B) {
    const rows = array_length(A);
    const inner = array_length(B);
    const columns = array_length(B[0]);
    const C = [];
    for (let i = 0; i < rows; i = i + 1) {
        C[i] = [];
        for (let j = 0; j < columns; j = j + 1) {
            let sum = 0;
            for (let k = 0; k < inner; k = k + 1) {
                sum = sum + A[i][k] * B[k][j];
            }
            C[i][j] = sum;
        }
    }
    return C;
}

function trace(A) {
    let sum = 0;
    for (let i = 0; i < array_length(A); i = i + 1) {
        sum = sum + A[i][i];
    }
    return sum;
}

// Overwrites A with both its factors, and returns the order of its rows.
function decompose(A) {
    const n = array_length(A);
    const order = [];
    for (let i = 0; i < n; i = i + 1) {
        order[i] = i;
    }
    for (let k = 0; k < n; k = k + 1) {
        let pivot = k;
        for (let i = k + 1; i < n; i = i + 1) {
            if (math_abs(A[i][k]) > math_abs(A[pivot][k])) {
                pivot = i;
            }
        }
        const row = A[pivot];
        A[pivot] = A[k];
        A[k] = row;
        const place = order[pivot];
        order[pivot] = order[k];
        order[k] = place;
        for (let i = k + 1; i < n; i = i + 1) {
            const factor = A[i][k] / row[k];
            A[i][k] = factor;
            for (let j = k + 1; j < n; j = j + 1) {
                A[i][j] = A[i][j] - factor * row[j];
            }
        }
    }
    return order;
}

function back_substitute(U, x) {
    const n = array_length(U);
    for (let i = n - 1; i >= 0; i = i - 1) {
        for (let j = i + 1; j < n; j = j + 1) {
            x[i] = x[i] - U[i][j] * x[j];
        }
        x[i] = x[i] / U[i][i];
    }
    return x;
}

// A column of the transpose's inverse is a row of the inverse.
function inverse(A) {
    const n = array_length(A);
    const LU = transpose(A);
    const order = decompose(LU);
    const result = [];
    for (let c = 0; c < n; c = c + 1) {
        const x = [];
        for (let i = 0; i < n; i = i + 1) {
            x[i] = order[i] === c ? 1 : 0;
            for (let j = 0; j < i; j = j + 1) {
                x[i] = x[i] - LU[i][j] * x[j];
            }
        }
        result[c] = back_substitute(LU, x);
    }
    return result;
}

function cholesky_solve(A, b) {
    const n = array_length(A);
    const L = [];
    const y = [];
    for (let i = 0; i < n; i = i + 1) {
        L[i] = zeros(n);
        for (let j = 0; j <= i; j = j + 1) {
            let sum = A[i][j];
            for (let k = 0; k < j; k = k + 1) {
                sum = sum - L[i][k] * L[j][k];
            }
            L[i][j] = i === j ? math_sqrt(sum) : sum / L[j][j];
        }
        let rest = b[i];
        for (let j = 0; j < i; j = j + 1) {
            rest = rest - L[i][j] * y[j];
        }
        y[i] = rest / L[i][i];
    }
    return back_substitute(transpose(L), y);
}

// Returns the number of sweeps that it takes to come close to the known solution.
function gauss_seidel(A, b, solution) {
    const n = array_length(A);
    const x = zeros(n);
    let sweeps = 0;
    let worst = 1;
    while (worst > 1e-4) {
        worst = 0;
        for (let i = 0; i < n; i = i + 1) {
            x[i] = x[i] + (b[i] - dot(A[i], x)) / A[i][i];
            worst = math_max(worst, math_abs(x[i] - solution[i]));
        }
        sweeps = sweeps + 1;
    }
    return sweeps;
}

function greatest_eigenvalue(A) {
    let v = random_vector(array_length(A));
    let norm = 0;
    for (let step = 0; step < 30; step = step + 1) {
        v = apply(A, v);
        norm = math_sqrt(dot(v, v));
        for (let i = 0; i < array_length(v); i = i + 1) {
            v[i] = v[i] / norm;
        }
    }
    return norm;
}

function main() {
    let identity = 0;
    let lengths = 0;
    let eigenvalues = 0;
    let sweeps = 0;
    for (let p = 0; p < problems; p = p + 1) {
        const A = [];
        for (let i = 0; i < ROWS; i = i + 1) {
            A[i] = random_vector(COLUMNS);
        }
        const T = transpose(A);
        const normal = multiply(T, A);
        const b = apply(T, random_vector(ROWS));
        const x = cholesky_solve(normal, b);
        identity = identity + trace(multiply(normal, inverse(normal)));
        lengths = lengths + math_sqrt(dot(x, x));
        sweeps = sweeps + gauss_seidel(normal, b, x);
        eigenvalues = eigenvalues + greatest_eigenvalue(normal);
    }
    display(math_round(identity), "traces:");
    display(math_round(1000 * lengths), "lengths:");
    display(math_round(1000 * eigenvalues), "eigenvalues:");
    return sweeps;
}

main();
