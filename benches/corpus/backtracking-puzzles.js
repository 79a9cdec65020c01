// chapter=3
// Backtracking: a sudoku, knight's tours by Warnsdorff's rule, and Langford pairings.
const PUZZLE = "530070000600195000098000060800060003400803001700020006060000280000419005000080079";
let guesses = 0;

function allowed(grid, row, col, digit) {
    for (let i = 0; i < 9; i = i + 1) {
        if (grid[row][i] === digit || grid[i][col] === digit) { return false; }
    }
    const top = row - row % 3;
    const left = col - col % 3;
    for (let r = top; r < top + 3; r = r + 1) {
        for (let c = left; c < left + 3; c = c + 1) {
            if (grid[r][c] === digit) { return false; }
        }
    }
    return true;
}

function solve(grid, cell) {
    if (cell === 81) { return true; }
    const row = math_floor(cell / 9);
    const col = cell % 9;
    if (grid[row][col] !== 0) { return solve(grid, cell + 1); }
    for (let digit = 1; digit <= 9; digit = digit + 1) {
        if (allowed(grid, row, col, digit)) {
            guesses = guesses + 1;
            grid[row][col] = digit;
            if (solve(grid, cell + 1)) { return true; }
            grid[row][col] = 0;
        }
    }
    return false;
}

function sudoku() {
    const grid = [];
    for (let r = 0; r < 9; r = r + 1) {
        grid[r] = [];
        for (let c = 0; c < 9; c = c + 1) { grid[r][c] = parse_int(char_at(PUZZLE, 9 * r + c), 10); }
    }
    return solve(grid, 0) ? grid[0][2] * 100 + grid[0][3] * 10 + grid[8][0] : 0;
}

const JUMPS = [[1, 2], [2, 1], [2, -1], [1, -2], [-1, -2], [-2, -1], [-2, 1], [-1, 2]];

function knight(size, x, y) {
    const board = [];
    for (let i = 0; i < size * size; i = i + 1) { board[i] = 0; }
    function vacant(a, b) { return a >= 0 && a < size && b >= 0 && b < size && board[a * size + b] === 0; }
    let step = 1;
    let stuck = false;
    while (!stuck) {
        board[x * size + y] = step;
        let choice = null;
        let fewest = 9;
        for (let j = 0; j < 8; j = j + 1) {
            const a = x + JUMPS[j][0];
            const b = y + JUMPS[j][1];
            if (!vacant(a, b)) { continue; }
            let exits = 0;
            for (let k = 0; k < 8; k = k + 1) {
                if (vacant(a + JUMPS[k][0], b + JUMPS[k][1])) { exits = exits + 1; }
            }
            if (exits < fewest) {
                fewest = exits;
                choice = JUMPS[j];
            }
        }
        if (choice === null) {
            stuck = true;
        } else {
            x = x + choice[0];
            y = y + choice[1];
            step = step + 1;
        }
    }
    return step + x * y;
}

// The two copies of k must have k places between them.
function langford(slots, k) {
    if (k === 0) { return 1; }
    let found = 0;
    for (let i = 0; i + k + 1 < array_length(slots); i = i + 1) {
        if (slots[i] === 0 && slots[i + k + 1] === 0) {
            slots[i] = k;
            slots[i + k + 1] = k;
            found = found + langford(slots, k - 1);
            slots[i] = 0;
            slots[i + k + 1] = 0;
        }
    }
    return found;
}

let score = sudoku();
for (let start = 0; start < 79; start = start + 1) { score = score + knight(10, start % 10, start * 3 % 7); }
for (let round = 0; round < 86; round = round + 1) {
    const n = 7 - round % 3;
    const slots = [];
    for (let i = 0; i < 2 * n; i = i + 1) { slots[i] = 0; }
    score = score + langford(slots, n);
}
score + guesses;
