// chapter=3
// Four ways to sort an array, and a binary search.
function swap(a, i, j) {
    const held = a[i];
    a[i] = a[j];
    a[j] = held;
}

function insertion_sort(a) {
    for (let i = 1; i < array_length(a); i = i + 1) {
        const item = a[i];
        let j = i - 1;
        while (j >= 0 && a[j] > item) {
            a[j + 1] = a[j];
            j = j - 1;
        }
        a[j + 1] = item;
    }
}

function quicksort(a, low, high) {
    if (low < high) {
        let boundary = low;
        for (let i = low; i < high; i = i + 1) {
            if (a[i] < a[high]) {
                swap(a, i, boundary);
                boundary = boundary + 1;
            }
        }
        swap(a, boundary, high);
        quicksort(a, low, boundary - 1);
        quicksort(a, boundary + 1, high);
    }
}

function merge_sort(a, low, high) {
    if (high - low > 1) {
        const middle = math_floor((low + high) / 2);
        merge_sort(a, low, middle);
        merge_sort(a, middle, high);
        const merged = [];
        let i = low;
        let j = middle;
        while (i < middle || j < high) {
            if (j === high || i < middle && a[i] <= a[j]) {
                merged[array_length(merged)] = a[i];
                i = i + 1;
            } else {
                merged[array_length(merged)] = a[j];
                j = j + 1;
            }
        }
        for (let k = low; k < high; k = k + 1) {
            a[k] = merged[k - low];
        }
    }
}

function heapsort(a, before) {
    function sink(parent, end) {
        while (2 * parent + 1 < end) {
            let child = 2 * parent + 1;
            if (child + 1 < end && before(a[child], a[child + 1])) {
                child = child + 1;
            }
            if (!before(a[parent], a[child])) {
                break;
            }
            swap(a, parent, child);
            parent = child;
        }
    }
    const n = array_length(a);
    for (let i = math_floor(n / 2); i >= 0; i = i - 1) {
        sink(i, n);
    }
    for (let end = n - 1; end > 0; end = end - 1) {
        swap(a, 0, end);
        sink(0, end);
    }
}

function rank(a, wanted) {
    let low = 0;
    let high = array_length(a);
    while (low < high) {
        const middle = math_floor((low + high) / 2);
        if (a[middle] < wanted) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    return low;
}

function trial(sort, n) {
    const a = [];
    let seed = n;
    for (let i = 0; i < n; i = i + 1) {
        seed = seed * 16807 % 2147483647;
        a[i] = seed % 1000000;
    }
    sort(a);
    let ranks = 0;
    for (let wanted = 0; wanted < 1000000; wanted = wanted + 100) {
        ranks = ranks + rank(a, wanted);
    }
    return ranks;
}

display(trial(insertion_sort, 3000));
display(trial(a => quicksort(a, 0, array_length(a) - 1), 80000));
display(trial(a => merge_sort(a, 0, array_length(a)), 50000));
trial(a => heapsort(a, (x, y) => x < y), 40000);
