// Estimates the spectral norm of an infinite matrix, with vectors as functions of their index.
const size = 60;

function a(i, j) {
    return 1 / ((i + j) * (i + j + 1) / 2 + i + 1);
}

function dot(u, v) {
    function go(i, acc) {
        return i < size ? go(i + 1, acc + u(i) * v(i)) : acc;
    }
    return go(0, 0);
}

function times(v) {
    return i => dot(j => a(i, j), v);
}

function times_transposed(v) {
    return i => dot(j => a(j, i), v);
}

const start = i => 1 / (i + 1);
const image = times_transposed(times(start));

math_round(1e6 * math_sqrt(dot(image, start) / dot(start, start))) / 1e6;
