// Grows caves on a grid, labels their rooms, and measures the paths through the largest.
// Source §1 has no data structures, so a table is a tree of functions from an index to a number.
const side = 48;
const cells = side * side;

function next(seed) {
    return seed * 48271 % 2147483647;
}

function leaf(value) {
    return index => value;
}

function branch(even, odd) {
    return index => index % 2 === 0 ? even(index / 2) : odd((index - 1) / 2);
}

function tabulate(entry, count) {
    function build(first, step) {
        return first + step >= count
               ? leaf(entry(first))
               : branch(build(first, 2 * step), build(first + step, 2 * step));
    }
    return build(0, 1);
}

// The same, split by halves.
function tabulate_range(entry, low, high) {
    if (high - low === 1) {
        return leaf(entry(low));
    } else {
        const middle = math_floor((low + high) / 2);
        const left = tabulate_range(entry, low, middle);
        const right = tabulate_range(entry, middle, high);
        return index => index < middle ? left(index) : right(index);
    }
}

function fold(combine, start, count) {
    function go(index, sofar) {
        return index === count ? sofar : go(index + 1, combine(sofar, index));
    }
    return go(0, start);
}

function at(grid, outside, x, y) {
    return x < 0 || y < 0 || x >= side || y >= side ? outside : grid(y * side + x);
}

function each_cell(rule) {
    return tabulate(index => rule(index % side, math_floor(index / side)), cells);
}

function noise(seed) {
    return each_cell((x, y) => next(next(seed + x * 7919 + y * y * 104729 + x * y)) % 100 < 44 ? 1 : 0);
}

function smooth(walls) {
    return each_cell((x, y) =>
        fold((sum, k) => sum + at(walls, 1, x + k % 3 - 1, y + math_floor(k / 3) - 1), 0, 9) >= 5 ? 1 : 0);
}

const far = 1000000;

// Each open cell takes the least of its own value and its neighbours' plus the toll.
function relax(walls, toll) {
    return values => tabulate_range(index => {
        const x = index % side;
        const y = math_floor(index / side);
        const across = math_min(at(values, far, x - 1, y), at(values, far, x + 1, y));
        const down = math_min(at(values, far, x, y - 1), at(values, far, x, y + 1));
        return walls(index) === 1 ? far : math_min(values(index), math_min(across, down) + toll);
    }, 0, cells);
}

function repeated(step, times, start) {
    return times === 0 ? start : repeated(step, times - 1, step(start));
}

function survey(seed) {
    const walls = repeated(smooth, 3, noise(seed));
    const rooms = repeated(relax(walls, 0), 16, tabulate(index => index, cells));
    const door = fold((best, index) => walls(index) === 0 && rooms(index) === index ? index : best, 0, cells);
    const steps = repeated(relax(walls, 1), 16, tabulate(index => index === door ? 0 : far, cells));
    return fold((sum, index) => (sum * 31 + steps(index) % 97 + rooms(index * 611 % cells)) % 1000003, 0, cells);
}

fold((sum, round) => (sum + survey(round + 1)) % 1000003, 0, 3);
