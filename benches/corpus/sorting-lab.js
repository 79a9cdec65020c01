// chapter=3
// Bottom-up merge sort, radix sort by counting, quickselect, and searches of a sorted array.
function data(n, range) {
    const A = [];
    let r = n;
    for (let i = 0; i < n; i = i + 1) {
        r = (r * 8121 + 28411) % 134456;
        A[i] = r % range;
    }
    return A;
}

function merge(A, B, low, mid, high) {
    let left = low;
    let right = mid;
    let out = low;
    while (left < mid && right < high) {
        if (A[left] <= A[right]) {
            B[out] = A[left];
            left = left + 1;
        } else {
            B[out] = A[right];
            right = right + 1;
        }
        out = out + 1;
    }
    for (let k = left; k < mid; k = k + 1) { B[out + k - left] = A[k]; }
    for (let k = right; k < high; k = k + 1) { B[k] = A[k]; }
}

function merge_sort(A) {
    const n = array_length(A);
    let B = [];
    for (let width = 1; width < n; width = width * 2) {
        for (let low = 0; low < n; low = low + 2 * width) {
            merge(A, B, low, math_min(low + width, n), math_min(low + 2 * width, n));
        }
        const temp = A;
        A = B;
        B = temp;
    }
    return A;
}

function radix_sort(A) {
    const n = array_length(A);
    const B = [];
    for (let i = 0; i < n; i = i + 1) { B[i] = 0; }
    for (let place = 1; place < 100000; place = place * 10) {
        const count = [0, 0, 0, 0, 0, 0, 0, 0, 0, 0];
        for (let i = 0; i < n; i = i + 1) {
            const digit = math_floor(A[i] / place) % 10;
            count[digit] = count[digit] + 1;
        }
        for (let d = 1; d < 10; d = d + 1) { count[d] = count[d] + count[d - 1]; }
        for (let i = n - 1; i >= 0; i = i - 1) {
            const digit = math_floor(A[i] / place) % 10;
            count[digit] = count[digit] - 1;
            B[count[digit]] = A[i];
        }
        for (let i = 0; i < n; i = i + 1) { A[i] = B[i]; }
    }
    return A;
}

function select(A, k) {
    let low = 0;
    let high = array_length(A) - 1;
    while (low < high) {
        const pivot = A[k];
        let i = low;
        let j = high;
        while (i <= j) {
            while (A[i] < pivot) { i = i + 1; }
            while (A[j] > pivot) { j = j - 1; }
            if (i <= j) {
                const temp = A[i];
                A[i] = A[j];
                A[j] = temp;
                i = i + 1;
                j = j - 1;
            }
        }
        if (j < k) { low = i; }
        if (k < i) { high = j; }
    }
    return A[k];
}

function lower_bound(A, key) {
    let low = 0;
    let high = array_length(A);
    while (low < high) {
        const mid = low + math_floor((high - low) / 2);
        if (A[mid] < key) { low = mid + 1; } else { high = mid; }
    }
    return low;
}

const sorted = merge_sort(data(11000, 50000));
let checksum = radix_sort(data(9700, 100000))[100];
for (let k = 0; k < 46; k = k + 1) { checksum = checksum + select(data(900 + k, 9000), 450); }
for (let key = 0; key < 39000; key = key + 1) { checksum = checksum + lower_bound(sorted, key * 7 % 50000); }
checksum;
