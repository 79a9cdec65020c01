// chapter=3
// Matrices as arrays of rows: products, elimination, shortest paths, and sieves over long arrays.
function build_array(n, f) {
    const a = [];
    for (let i = 0; i < n; i = i + 1) {
        a[i] = f(i);
    }
    return a;
}

const build_matrix = (n, f) => build_array(n, r => build_array(n, c => f(r, c)));

function product(a, b) {
    const n = array_length(a);
    return build_matrix(n, (r, c) => {
        let sum = 0;
        for (let k = 0; k < n; k = k + 1) {
            sum = sum + a[r][k] * b[k][c];
        }
        return sum;
    });
}

function solve(a, b) {
    const n = array_length(a);
    for (let c = 0; c < n; c = c + 1) {
        for (let r = c + 1; r < n; r = r + 1) {
            const factor = a[r][c] / a[c][c];
            for (let k = c; k < n; k = k + 1) {
                a[r][k] = a[r][k] - factor * a[c][k];
            }
            b[r] = b[r] - factor * b[c];
        }
    }
    const x = [];
    for (let r = n - 1; r >= 0; r = r - 1) {
        let rest = b[r];
        for (let k = r + 1; k < n; k = k + 1) {
            rest = rest - a[r][k] * x[k];
        }
        x[r] = rest / a[r][r];
    }
    return x;
}

function shortest_paths(distance) {
    const n = array_length(distance);
    for (let via = 0; via < n; via = via + 1) {
        for (let from = 0; from < n; from = from + 1) {
            const row = distance[from];
            for (let to = 0; to < n; to = to + 1) {
                if (row[via] + distance[via][to] < row[to]) {
                    row[to] = row[via] + distance[via][to];
                }
            }
        }
    }
    return distance;
}

function count_primes(limit) {
    const is_prime = build_array(limit, n => n >= 2);
    let count = 0;
    for (let n = 2; n < limit; n = n + 1) {
        if (is_prime[n]) {
            count = count + 1;
            for (let multiple = n * n; multiple < limit; multiple = multiple + n) {
                is_prime[multiple] = false;
            }
        }
    }
    return count;
}

const dominant = build_matrix(110, (r, c) => r === c ? 20 : 1 / (1 + r + 2 * c));
display(math_round(1e9 * solve(product(dominant, dominant), build_array(110, i => i + 1))[50]));
display(shortest_paths(build_matrix(120, (r, c) => 1 + (r * 37 + c * c * 11) % 97))[3][77]);
count_primes(1000000);
