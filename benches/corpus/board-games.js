// chapter=3
// Game search: connect-three by alpha-beta, random games of kalah, and Grundy numbers of Kayles.
const COLS = 5;
const ROWS = 4;
const board = [];
const heights = [0, 0, 0, 0, 0];
for (let i = 0; i < COLS * ROWS; i = i + 1) { board[i] = 0; }
let nodes = 0;

function run_length(col, row, dc, dr, player) {
    let n = 0;
    let c = col + dc;
    let r = row + dr;
    while (c >= 0 && c < COLS && r >= 0 && r < ROWS && board[r * COLS + c] === player) {
        n = n + 1;
        c = c + dc;
        r = r + dr;
    }
    return n;
}

function wins(col, row, player) {
    for (let dr = -1; dr <= 1; dr = dr + 1) {
        if (run_length(col, row, 1, dr, player) + run_length(col, row, -1, -dr, player) >= 2) { return true; }
    }
    return run_length(col, row, 0, -1, player) >= 2;
}

function negamax(player, depth, alpha, beta) {
    nodes = nodes + 1;
    if (depth === 0) { return player * (board[2] + board[COLS + 2]); }
    let best = -100;
    for (let col = 0; col < COLS; col = col + 1) {
        const row = heights[col];
        if (row === ROWS) { continue; }
        board[row * COLS + col] = player;
        heights[col] = row + 1;
        const value = wins(col, row, player) ? 10 + depth : -negamax(-player, depth - 1, -beta, -alpha);
        heights[col] = row;
        board[row * COLS + col] = 0;
        best = math_max(best, value);
        alpha = math_max(alpha, best);
        if (alpha >= beta) { break; }
    }
    return best;
}

let luck = 5;

// Pits 6 and 13 are the stores. The result is the first player's lead when a side runs empty.
function kalah() {
    const pits = [4, 4, 4, 4, 4, 4, 0, 4, 4, 4, 4, 4, 4, 0];
    let side = 0;
    while (true) {
        let left = 0;
        for (let p = side; p < side + 6; p = p + 1) { left = left + pits[p]; }
        if (left === 0) { break; }
        luck = luck * 171 % 30269;
        let pit = side + luck % 6;
        while (pits[pit] === 0) { pit = side + (pit - side + 1) % 6; }
        let hand = pits[pit];
        pits[pit] = 0;
        while (hand > 0) {
            pit = (pit + 1) % 14;
            if (pit !== 13 - side) {
                pits[pit] = pits[pit] + 1;
                hand = hand - 1;
            }
        }
        if (pit >= side && pit < side + 6 && pits[pit] === 1) {
            pits[side + 6] = pits[side + 6] + pits[12 - pit];
            pits[12 - pit] = 0;
        }
        if (pit !== side + 6) { side = 7 - side; }
    }
    return pits[6] - pits[13];
}

function xor(a, b) {
    let result = 0;
    for (let place = 1; a > 0 || b > 0; place = place * 2) {
        if (a % 2 !== b % 2) { result = result + place; }
        a = math_floor(a / 2);
        b = math_floor(b / 2);
    }
    return result;
}

function kayles(n) {
    const grundy = [0];
    for (let pins = 1; pins <= n; pins = pins + 1) {
        const reachable = [];
        for (let hit = 1; hit <= 2; hit = hit + 1) {
            for (let left = 0; 2 * left <= pins - hit; left = left + 1) {
                reachable[xor(grundy[left], grundy[pins - hit - left])] = true;
            }
        }
        let mex = 0;
        while (reachable[mex] === true) { mex = mex + 1; }
        grundy[pins] = mex;
    }
    return grundy[n];
}

let tally = kayles(460);
for (let game = 0; game < 850; game = game + 1) { tally = tally + kalah(); }
for (let i = 0; i < 51; i = i + 1) { tally = tally + negamax(1, 3 + i % 4, -100, 100); }
tally + nodes;
